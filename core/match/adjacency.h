/* A graph as lists of arcs, and what both matchers ask of a pattern in that form. */
#ifndef CORE_MATCH_ADJACENCY_H
#define CORE_MATCH_ADJACENCY_H

#include <lode/data.h>
#include <lode/pattern.h>

/* A view of the input or of a pattern. */
typedef struct adjacency {
    const uint32_t *labels, *arc_start;
    const lode_arc *arcs;
} adjacency;

/* Lists each edge at both ends. `start` has room for two more than the pattern's vertices. */
static inline void adjacency_fill(const lode_pattern *pattern, bool directed, uint32_t *start,
                                  lode_arc *arcs)
{
    memset(start, 0, (pattern->vertex_count + (size_t)2) * sizeof *start);
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        start[pattern->edges[e].from + 2]++;
        start[pattern->edges[e].to + 2]++;
    }
    for (uint32_t v = 2; v < pattern->vertex_count + 2; v++)
        start[v] += start[v - 1];
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        arcs[start[edge.from + 1]++] = (lode_arc){edge.to, edge.label * 2};
        arcs[start[edge.to + 1]++] =
            (lode_arc){edge.from, lode_kind_reverse(edge.label * 2, directed)};
    }
}

static inline uint32_t degree_of(const adjacency *graph, uint32_t vertex)
{
    return graph->arc_start[vertex + 1] - graph->arc_start[vertex];
}

static inline bool has_arc(const adjacency *graph, uint32_t from, uint32_t to, uint32_t kind)
{
    for (uint32_t a = graph->arc_start[from]; a < graph->arc_start[from + 1]; a++)
        if (graph->arcs[a].to == to && graph->arcs[a].kind == kind)
            return true;
    return false;
}

/* Whether swapping two vertices leaves the graph as it is. */
static inline bool are_twins(const adjacency *graph, uint32_t u, uint32_t v)
{
    if (graph->labels[u] != graph->labels[v] || degree_of(graph, u) != degree_of(graph, v))
        return false;
    for (uint32_t a = graph->arc_start[u]; a < graph->arc_start[u + 1]; a++) {
        lode_arc arc = graph->arcs[a];
        if (!has_arc(graph, v, arc.to == v ? u : arc.to, arc.kind))
            return false;
    }
    return true;
}

#endif
