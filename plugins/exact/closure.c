/* Whether a pattern in the tree has a larger one with a given support. It is judged from the
 * pattern's own embeddings, so closed and maximal patterns need no memory of the others. */
#include "tree.h"

static void trace_embedding(tree *t, uint32_t c)
{
    size_t v = t->pattern.labels.count;
    for (const level *it = tree_level(t); it > t->levels.at; it--) {
        v -= it->forward;
        t->vertices.at[v - !it->forward] = embeddings_of(it)[c].vertex;
        c = embeddings_of(it)[c].parent;
    }
}

static bool hint_applies(const tree *t, const hint *it)
{
    const lode_draft *pattern = &t->pattern;
    if (it->from >= pattern->labels.count || pattern->edges.count >= t->goal->max_edges)
        return false;
    if (it->to == LODE_NONE)
        return pattern->labels.count < t->goal->max_vertices;
    for (const lode_edge *edge = pattern->edges.at; edge < pattern->edges.at + pattern->edges.count;
         edge++)
        if ((edge->from == it->from && edge->to == it->to) ||
            (edge->from == it->to && edge->to == it->from))
            return false;
    return it->to < pattern->labels.count;
}

static bool hint_fits(tree *t, const hint *it, uint32_t c)
{
    const lode_data *data = t->index->data;
    trace_embedding(t, c);
    uint32_t from = t->vertices.at[it->from];
    if (it->to != LODE_NONE)
        return lode_arc_find(data, from, t->vertices.at[it->to], it->kind) != LODE_NONE;
    for (uint32_t a = data->arc_start[from]; a < data->arc_start[from + 1]; a++)
        if (data->arcs[a].kind == it->kind && data->vertex_label[data->arcs[a].to] == it->label &&
            !set_may_have(t->index, set_of(t, tree_level(t), c), data->arcs[a].to))
            return true;
    return false;
}

/* One embedding settles a graph, which makes this far cheaper than listing every extension. */
static bool hint_holds(tree *t, const hint *it, uint32_t support)
{
    const level *here = tree_level(t);
    const uint32_t *graph_of = t->index->graph_of;
    const occurrence *embeddings = embeddings_of(here);
    uint32_t hits = 0;
    for (uint32_t c = 0, left = here->support; hits < support && hits + left >= support; left--) {
        uint32_t graph = graph_of[embeddings[c].vertex];
        bool fits = false;
        for (; c < here->count && graph_of[embeddings[c].vertex] == graph; c++)
            fits = fits || hint_fits(t, it, c);
        hits += fits;
    }
    return hits >= support;
}

static void promote_hint(tree *t, uint32_t place, hint it)
{
    memmove(t->hints + 1, t->hints, place * sizeof it);
    t->hints[0] = it;
}

static bool some_hint_holds(tree *t, uint32_t support)
{
    for (uint32_t i = 0; i < t->hint_count; i++) {
        if (hint_applies(t, &t->hints[i]) && hint_holds(t, &t->hints[i], support)) {
            promote_hint(t, i, t->hints[i]);
            return true;
        }
    }
    return false;
}

static lode_status learn_hint(tree *t)
{
    const uint32_t *graphs = NULL;
    uint32_t support = 0;
    LODE_TRY(lode_growth_get(t->growth, 0, &t->larger, &graphs, &support));
    lode_edge edge = t->larger.edges.at[t->larger.edges.count - 1];
    bool reversed = edge.from > edge.to;
    uint32_t to = reversed ? edge.from : edge.to;
    t->hint_count += t->hint_count < HINTS;
    promote_hint(t, t->hint_count - 1,
                 (hint){reversed ? edge.to : edge.from, edge.label * 2 + reversed,
                        to < t->pattern.labels.count ? to : LODE_NONE, t->larger.labels.at[to]});
    return LODE_OK;
}

static lode_status grow_from_embeddings(tree *t, const lode_growth_query *query, uint32_t *count)
{
    const level *here = tree_level(t);

    lode_status status = lode_growth_begin(t->growth, query);
    for (uint32_t c = 0; c < here->count && status == LODE_OK; c++) {
        if (t->goal->induced && surplus_of(here)[c])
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

    bool takes_hints = !t->goal->induced && !here->probed && !here[-1].probed;
    LODE_TRY(LODE_RESERVE(t->vertices, t->pattern.labels.count));
    if (takes_hints && here->sets)
        mark_embeddings(t);
    if (takes_hints && some_hint_holds(t, support))
        return LODE_OK;

    lode_pattern pattern = lode_draft_view(&t->pattern);
    LODE_TRY(tree_graphs(t, true));
    lode_growth_query query = {&pattern, t->graphs.at, (uint32_t)t->graphs.count, support,
                               .first_only = true};
    LODE_TRY(here[-1].probed ? lode_growth_search(t->growth, &query, &count)
                             : grow_from_embeddings(t, &query, &count));
    *answer = count > 0;
    return *answer && takes_hints ? learn_hint(t) : LODE_OK;
}
