#include "plain.h"

#include <stdlib.h>

enum { VERTEX, EDGE, HEAD };

static uint32_t add_node(plain_graph *graph, uint64_t role, uint32_t label)
{
    uint32_t node = (uint32_t)graph->nodes.count++;
    graph->nodes.at[node] = (role << 32 | label) << PLAIN_NODE_BITS | node;
    return node;
}

static uint32_t add_link(plain_graph *graph, uint32_t from, uint32_t to)
{
    graph->ends.at[graph->ends.count++] = from;
    graph->ends.at[graph->ends.count++] = to;
    return to;
}

static int compare_nodes(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

lode_status plain_graph_set(plain_graph *graph, const lode_pattern *pattern)
{
    size_t edge_count = pattern->edge_count;
    LODE_TRY(LODE_RESERVE(graph->nodes, pattern->vertex_count + 2 * edge_count + 1));
    LODE_TRY(LODE_RESERVE(graph->ends, 6 * edge_count));
    graph->nodes.count = graph->ends.count = 0;
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        add_node(graph, VERTEX, pattern->labels[v]);
    uint32_t least = LODE_NONE;
    for (size_t e = 0; e < edge_count; e++)
        least = pattern->edges[e].label < least ? pattern->edges[e].label : least;
    for (size_t e = 0; e < edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        uint32_t last = edge.from;
        if (pattern->directed || edge.label != least)
            last = add_link(graph, last, add_node(graph, EDGE, edge.label));
        if (pattern->directed)
            last = add_link(graph, last, add_node(graph, HEAD, 0));
        add_link(graph, last, edge.to);
    }
    qsort(graph->nodes.at, graph->nodes.count, sizeof *graph->nodes.at, compare_nodes);
    return LODE_OK;
}

void plain_graph_free(plain_graph *graph)
{
    free(graph->ends.at);
    free(graph->nodes.at);
}
