/* Whether a pattern in the tree has a larger one with a given support. It is judged from the
 * pattern's own embeddings, so closed and maximal patterns need no memory of the others. */
#include "tree.h"

static void trace_embedding(tree *t, uint32_t c)
{
    size_t v = t->pattern.labels.count;
    for (const level *it = tree_level(t); it > t->levels.at; it--) {
        v -= it->forward;
        t->vertices.at[v - !it->forward] = it->embeddings[c].vertex;
        c = it->embeddings[c].parent;
    }
}

static lode_status grow_from_embeddings(tree *t, const lode_growth_query *query, uint32_t *count)
{
    const level *here = tree_level(t);
    LODE_TRY(LODE_RESERVE(t->vertices, t->pattern.labels.count));
    lode_status status = lode_growth_begin(t->growth, query);
    for (uint32_t c = 0; c < here->count && status == LODE_OK; c++) {
        if (t->goal->induced && here->surplus.at[c])
            continue;
        trace_embedding(t, c);
        status = lode_growth_add(t->growth, t->index->graph_of[t->vertices.at[0]], t->vertices.at);
    }
    return lode_is_error(status) ? status : lode_growth_end(t->growth, count);
}

lode_status tree_can_grow(tree *t, uint32_t support, bool *answer)
{
    uint32_t count = 0;
    LODE_TRY(tree_children(t, &count));
    const level *here = tree_level(t);
    *answer = count > 0;
    if (!t->depth)
        return LODE_OK;
    /* The legs are needed anyway, and usually answer. */
    *answer = true;
    for (size_t i = 0; !t->goal->induced && i < here->legs.count; i++)
        if (here->legs.at[i].support >= support)
            return LODE_OK;

    lode_pattern pattern = lode_draft_view(&t->pattern);
    LODE_TRY(tree_graphs(t, true));
    lode_growth_query query = {&pattern, t->graphs.at, (uint32_t)t->graphs.count, support, true};
    LODE_TRY(here[-1].probed ? lode_growth_search(t->growth, &query, &count)
                             : grow_from_embeddings(t, &query, &count));
    *answer = count > 0;
    return LODE_OK;
}
