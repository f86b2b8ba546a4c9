/* What mine.induced adds to the tree. */
#include "tree.h"

static lode_status keep_exact_parents(tree *t)
{
    level *here = tree_level(t);
    size_t start = 0;
    LODE_TRY(stack_take(t, (here->count + (size_t)LOOK_AHEAD) * sizeof(occurrence), &start));
    const occurrence *all = embeddings_of(here);
    here->embeddings_base = here->base;
    here->embeddings = start;
    occurrence *kept = embeddings_of(here);
    const uint32_t *surplus = surplus_of(here - 1);
    uint32_t count = 0;
    for (const occurrence *it = all, *end = all + here->count; it < end; it++) {
        kept[count] = *it;
        count += !surplus[it->parent];
    }
    memset(kept + count, 0, LOOK_AHEAD * sizeof *kept);
    here->count = count;
    return LODE_OK;
}

/* By the input's own arcs, since an infrequent edge spoils an embedding as much as any. */
static uint32_t arcs_inside(const tree *t, uint32_t c)
{
    const lode_data *data = t->index->data;
    uint32_t vertex = embeddings_of(tree_level(t))[c].vertex;
    const uint64_t *used = set_of(t, tree_level(t), c);
    bool is_exact = sets_are_exact(t->index, vertex);
    uint32_t count = 0;
    for (uint32_t a = data->arc_start[vertex]; a < data->arc_start[vertex + 1]; a++)
        count += is_exact ? set_may_have(t->index, used, data->arcs[a].to)
                          : embedding_covers(t, c, data->arcs[a].to);
    return count;
}

static void surplus_of_new_vertex(tree *t)
{
    level *here = tree_level(t);
    for (uint32_t c = 0; c < here->count; c++) {
        if (t->index->neighbours && (c = mark_induced_with_kernel(t, c)) == here->count)
            break;
        mark_embedding(t, c);
        surplus_of(here)[c] = arcs_inside(t, c) - (t->depth > 1);
    }
    here->marked = here->count;
}

static void surplus_of_closed_cycle(tree *t)
{
    const level *here = tree_level(t);
    const occurrence *embeddings = embeddings_of(here);
    const uint32_t *above = surplus_of(here - 1);
    uint32_t *surplus = surplus_of(here);
    mark_embeddings(t);
    for (uint32_t c = 0, count = here->count; c < count; c++)
        surplus[c] = above[embeddings[c].parent] - 1;
}

static lode_status surplus_by_lists(tree *t)
{
    bool forward = tree_level(t)->forward;
    if (forward && t->depth > 1)
        LODE_TRY(keep_exact_parents(t));
    LODE_TRY(reserve_sets(t));
    if (forward)
        surplus_of_new_vertex(t);
    else
        surplus_of_closed_cycle(t);
    return LODE_OK;
}

static lode_status surplus_by_matching(tree *t)
{
    level *here = tree_level(t);
    lode_pattern pattern = lode_draft_view(&t->pattern);
    LODE_TRY(lode_matcher_set(t->matcher, &pattern, LODE_NONE));
    for (uint32_t c = 0; c < here->count; c++) {
        bool found = false;
        LODE_TRY(lode_match_exists(t->matcher, t->index->graph_of[embeddings_of(here)[c].vertex],
                                   &found));
        surplus_of(here)[c] = !found;
    }
    return LODE_OK;
}

static void count_graphs(tree *t)
{
    level *here = tree_level(t);
    const occurrence *embeddings = embeddings_of(here);
    const uint32_t *surplus = surplus_of(here);
    uint32_t all = 0, exact = 0, last = 0, last_exact = 0;
    for (uint32_t c = 0, count = here->count; c < count; c++) {
        uint32_t graph = t->index->graph_of[embeddings[c].vertex] + 1;
        uint32_t if_exact = graph & -(uint32_t)(surplus[c] == 0);
        all += graph > last;
        exact += if_exact > last_exact;
        last = graph;
        last_exact = if_exact > last_exact ? if_exact : last_exact;
    }
    here->support = all;
    here->exact_support = exact;
}

lode_status induced_arrive(tree *t)
{
    level *here = tree_level(t);
    LODE_TRY(stack_take(t, here->count * sizeof(uint32_t), &here->surplus));
    LODE_TRY(here[-1].probed ? surplus_by_matching(t) : surplus_by_lists(t));
    count_graphs(t);
    return LODE_OK;
}

bool induced_leg_is_frequent(const tree *t, const leg *it)
{
    const level *here = tree_level(t);
    if (here->exact_support < t->threshold)
        return false;
    const occurrence *list = lists_of(here) + it->start;
    const uint32_t *surplus = surplus_of(here);
    const row *rows = rows_of(here);
    uint32_t graphs = 0;
    uint32_t last = LODE_NONE;
    for (uint32_t i = 0; i < it->count && graphs < t->threshold; i++) {
        uint32_t graph = surplus[list[i].parent] ? last : rows[list[i].parent].graph_end;
        graphs += graph != last;
        last = graph;
    }
    return graphs >= t->threshold;
}
