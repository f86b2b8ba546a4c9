/* What mine.induced adds to the tree. */
#include "tree.h"

static lode_status keep_exact_parents(level *here)
{
    LODE_TRY(LODE_RESERVE(here->own_embeddings, here->count + (size_t)1));
    uint32_t kept = 0;
    for (uint32_t c = 0; c < here->count; c++) {
        here->own_embeddings.at[kept] = here->embeddings[c];
        kept += !here[-1].surplus.at[here->embeddings[c].parent];
    }
    here->embeddings = here->own_embeddings.at;
    here->count = kept;
    return LODE_OK;
}

/* By the input's own arcs, since an infrequent edge spoils an embedding as much as any. */
static uint32_t arcs_inside(const tree *t, uint32_t c)
{
    const lode_data *data = t->index->data;
    uint32_t vertex = tree_level(t)->embeddings[c].vertex;
    const uint64_t *used = set_of(t, tree_level(t), c);
    bool is_exact = sets_are_exact(t->index, vertex);
    uint32_t count = 0;
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++)
        count += is_exact ? set_may_have(t->index, used, data->arcs[a].to)
                          : embedding_covers(t, c, data->arcs[a].to);
    return count;
}

static lode_status surplus_by_lists(tree *t)
{
    level *here = tree_level(t);
    if (here->forward && t->depth > 1)
        LODE_TRY(keep_exact_parents(here));
    LODE_TRY(mark_embeddings(t));
    for (uint32_t c = 0; c < here->count; c++)
        here->surplus.at[c] = here->forward ? arcs_inside(t, c) - (t->depth > 1)
                                            : here[-1].surplus.at[here->embeddings[c].parent] - 1;
    return LODE_OK;
}

static lode_status surplus_by_matching(tree *t)
{
    level *here = tree_level(t);
    lode_pattern pattern = lode_draft_view(&t->pattern);
    LODE_TRY(lode_matcher_set(t->matcher, &pattern, LODE_NONE));
    for (uint32_t c = 0; c < here->count; c++) {
        bool found = false;
        LODE_TRY(
            lode_match_exists(t->matcher, t->index->graph_of[here->embeddings[c].vertex], &found));
        here->surplus.at[c] = !found;
    }
    return LODE_OK;
}

lode_status induced_arrive(tree *t)
{
    level *here = tree_level(t);
    LODE_TRY(LODE_RESERVE(here->surplus, here->count));
    LODE_TRY(here[-1].probed ? surplus_by_matching(t) : surplus_by_lists(t));
    LODE_TRY(tree_graphs(t, false));
    here->support = (uint32_t)t->graphs.count;
    LODE_TRY(tree_graphs(t, true));
    here->exact_support = (uint32_t)t->graphs.count;
    return LODE_OK;
}

bool induced_leg_is_frequent(const tree *t, const leg *it)
{
    const level *here = tree_level(t);
    if (here->exact_support < t->threshold)
        return false;
    const occurrence *list = here->occurrences.at + it->start;
    uint32_t graphs = 0;
    uint32_t last = LODE_NONE;
    for (uint32_t i = 0; i < it->count && graphs < t->threshold; i++) {
        uint32_t graph =
            here->surplus.at[list[i].parent] ? last : t->index->graph_of[list[i].vertex];
        graphs += graph != last;
        last = graph;
    }
    return graphs >= t->threshold;
}
