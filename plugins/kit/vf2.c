#include "vf2.h"

#include <igraph.h>

enum { PAIRS = VF2_VERTICES * VF2_VERTICES };

/* VF2 takes no parallel edges, so an arc's colour is the set of labels that lead its way. */
typedef struct coloured {
    igraph_t graph;
    igraph_integer_t vertex_colours[VF2_VERTICES], arc_colours[PAIRS];
    igraph_vector_int_t vertices, arcs;
} coloured;

static igraph_error_t colour(coloured *it, const lode_pattern *pattern)
{
    igraph_integer_t sets[PAIRS] = {0};
    igraph_integer_t ends[2 * PAIRS];
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        it->vertex_colours[v] = pattern->labels[v];
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        sets[edge.from * VF2_VERTICES + edge.to] |= (igraph_integer_t)1 << edge.label;
        sets[edge.to * VF2_VERTICES + edge.from] |= (igraph_integer_t)!pattern->directed
                                                    << edge.label;
    }
    igraph_integer_t count = 0;
    for (int pair = 0; pair < PAIRS; pair++) {
        ends[2 * count] = pair / VF2_VERTICES;
        ends[2 * count + 1] = pair % VF2_VERTICES;
        it->arc_colours[count] = sets[pair];
        count += sets[pair] != 0;
    }
    igraph_vector_int_t view = {0};
    igraph_vector_int_view(&it->vertices, it->vertex_colours, pattern->vertex_count);
    igraph_vector_int_view(&it->arcs, it->arc_colours, count);
    return igraph_create(&it->graph, igraph_vector_int_view(&view, ends, 2 * count),
                         pattern->vertex_count, IGRAPH_DIRECTED);
}

static igraph_error_t compare(const lode_pattern *one, const lode_pattern *other, bool *same)
{
    coloured a;
    coloured b;
    igraph_error_t error = colour(&a, one);
    if (error)
        return error;
    error = colour(&b, other);
    if (!error) {
        igraph_bool_t answer = false;
        error = igraph_isomorphic_vf2(&a.graph, &b.graph, &a.vertices, &b.vertices, &a.arcs,
                                      &b.arcs, &answer, NULL, NULL, NULL, NULL, NULL);
        *same = answer;
        igraph_destroy(&b.graph);
    }
    igraph_destroy(&a.graph);
    return error;
}

lode_status vf2_compare(const lode_pattern *one, const lode_pattern *other, bool *same)
{
    igraph_error_handler_t *handler = igraph_set_error_handler(igraph_error_handler_ignore);
    igraph_error_t error = compare(one, other, same);
    igraph_set_error_handler(handler);
    /* The graphs are valid, so only memory can fail. */
    return error ? LODE_NO_MEMORY : LODE_OK;
}
