/* The database as the search tree reads it: only frequent edges, with types in rank order. */
#ifndef EXACT_INDEX_H
#define EXACT_INDEX_H

#include <lode/edge_types.h>
#include <lode/run.h>

/* An edge type as seen from one end. Types 2r and 2r + 1 are the two ends of the edge type with
 * rank r, the rarest first; if both ends look alike, only 2r is used. A pattern's code then starts
 * at its rarest edge, so that every prefix has few embeddings. */
typedef struct arc_type {
    uint32_t from_label, to_label, kind, reverse;
    const lode_edge_type *edge;
} arc_type;

typedef struct index_arc {
    uint32_t to, type;
} index_arc;

/* A set of vertices of one graph is a word with bit v % 64 for each vertex v. */
static inline uint64_t vertex_bit(uint32_t vertex)
{
    return (uint64_t)1 << vertex % 64;
}

typedef struct graph_index {
    const lode_data *data;
    lode_edge_types edges;
    arc_type *types;
    uint32_t type_count;
    uint32_t *type_start, *types_by_label; /* the types that leave each vertex label, ascending */
    uint32_t *arc_start;                   /* by vertex */
    index_arc *arcs;
    uint32_t *graph_of;                        /* by vertex */
    uint64_t *shared_bits;                     /* by graph: bits that stand for several vertices */
    uint32_t *label_start, *vertices_by_label; /* ascending within a label */
    uint32_t *label_support;
} graph_index;

lode_status index_build(graph_index *index, const lode_data *data, uint32_t min_support);
void index_free(graph_index *index);

#endif
