/* A pattern as nauty and BLISS want it: a simple undirected graph with coloured nodes.
 *
 * The vertices come first. An undirected edge with the least label joins its ends; any other
 * passes through a node coloured by its label, and an arc through two, one for each end. */
#ifndef CANON_PLAIN_H
#define CANON_PLAIN_H

#include <lode/pattern.h>

/* Zero it to start. */
typedef struct plain_graph {
    lode_ids ends; /* two for each link */
    /* A colour above each node's number, sorted. Isomorphic patterns have the same colours. */
    LODE_ARRAY(uint64_t) nodes;
} plain_graph;

enum { PLAIN_NODE_BITS = 30 };

static inline uint32_t plain_node(uint64_t entry)
{
    return entry & ((1U << PLAIN_NODE_BITS) - 1);
}

/* Whether the node at this index is the last of its colour. */
static inline bool plain_ends_colour(const plain_graph *graph, size_t index)
{
    const uint64_t *nodes = graph->nodes.at;
    return index + 1 == graph->nodes.count || (nodes[index] ^ nodes[index + 1]) >> PLAIN_NODE_BITS;
}

lode_status plain_graph_set(plain_graph *graph, const lode_pattern *pattern);
void plain_graph_free(plain_graph *graph);

#endif
