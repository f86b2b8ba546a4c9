#include "shapes.h"

#include <stdlib.h>

static uint32_t below(lode_rng *rng, size_t bound)
{
    return (uint32_t)lode_rng_below(rng, bound);
}

static lode_status begin(lode_draft *draft, uint32_t vertices, size_t most_edges, bool directed)
{
    draft->labels.count = draft->edges.count = 0;
    draft->directed = directed;
    for (uint32_t v = 0; v < vertices; v++)
        LODE_TRY(LODE_PUSH(draft->labels, 0));
    return LODE_RESERVE(draft->edges, most_edges + 1);
}

/* The draft has room. */
static bool add_if_new(lode_draft *draft, lode_edge edge)
{
    for (size_t e = 0; e < draft->edges.count; e++) {
        lode_edge old = draft->edges.at[e];
        bool same = old.from == edge.from && old.to == edge.to;
        bool opposite = old.from == edge.to && old.to == edge.from;
        if (old.label == edge.label && (same || (opposite && !draft->directed)))
            return false;
    }
    if (edge.from != edge.to)
        draft->edges.at[draft->edges.count++] = edge;
    return edge.from != edge.to;
}

static void fill_randomly(uint32_t *order, uint32_t count, lode_rng *rng)
{
    for (uint32_t i = 0; i < count; i++) {
        uint32_t other = below(rng, i + 1);
        order[i] = i;
        order[i] = order[other];
        order[other] = i;
    }
}

lode_status make_random(lode_draft *draft, shape_recipe recipe, lode_rng *rng)
{
    LODE_TRY(begin(draft, recipe.vertices, recipe.vertices + recipe.edges, recipe.directed));
    for (uint32_t v = 0; v < recipe.vertices; v++) {
        draft->labels.at[v] = below(rng, recipe.vertex_labels);
        if (!v || !recipe.connected)
            continue;
        uint32_t parent = below(rng, v);
        uint32_t label = below(rng, recipe.edge_labels);
        bool down = below(rng, 2);
        add_if_new(draft, (lode_edge){down ? parent : v, down ? v : parent, label});
    }
    for (uint32_t e = 0; e < recipe.edges; e++) {
        uint32_t from = below(rng, recipe.vertices);
        uint32_t to = below(rng, recipe.vertices);
        add_if_new(draft, (lode_edge){from, to, below(rng, recipe.edge_labels)});
    }
    return LODE_OK;
}

lode_status make_regular(lode_draft *draft, uint32_t vertices, uint32_t tours, bool directed,
                         lode_rng *rng)
{
    LODE_TRY(begin(draft, vertices, (size_t)tours * vertices, directed));
    uint32_t *tour = calloc(vertices + (size_t)1, sizeof *tour);
    if (!tour)
        return LODE_NO_MEMORY;
    while (draft->edges.count < (size_t)tours * vertices) {
        size_t before = draft->edges.count;
        fill_randomly(tour, vertices, rng);
        for (uint32_t i = 0; i < vertices; i++) {
            if (!add_if_new(draft, (lode_edge){tour[i], tour[(i + 1) % vertices], 0})) {
                draft->edges.count = before;
                break;
            }
        }
    }
    free(tour);
    return LODE_OK;
}

lode_status make_shuffled(lode_draft *draft, const lode_pattern *pattern, lode_rng *rng)
{
    LODE_TRY(lode_draft_copy(draft, pattern));
    uint32_t *vertices =
        calloc((size_t)pattern->vertex_count + pattern->edge_count + 1, sizeof *vertices);
    if (!vertices)
        return LODE_NO_MEMORY;
    uint32_t *edges = vertices + pattern->vertex_count;
    fill_randomly(vertices, pattern->vertex_count, rng);
    fill_randomly(edges, pattern->edge_count, rng);
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        draft->labels.at[vertices[v]] = pattern->labels[v];
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        uint32_t from = vertices[pattern->edges[e].from];
        uint32_t to = vertices[pattern->edges[e].to];
        bool turn = !pattern->directed && below(rng, 2);
        draft->edges.at[edges[e]] =
            (lode_edge){turn ? to : from, turn ? from : to, pattern->edges[e].label};
    }
    free(vertices);
    return LODE_OK;
}
