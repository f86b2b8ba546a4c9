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
    uint32_t double_support; /* graphs with two such arcs at one vertex */
    uint32_t slot;           /* its place among the types that leave its label */

    const lode_edge_type *edge;
} arc_type;

/* The low bits of the vertex that an arc or a step ends on, and its slot: see steps.h. */
typedef struct step {
    uint16_t slot, low;
} step;

/* `graph_end` is the vertex after the last of the step's graph. */
static inline uint32_t step_vertex(step it, uint32_t graph_end)
{
    return graph_end - (uint16_t)(graph_end - it.low);
}

/* A vertex's arcs for the vector kernel, and a leaf's next twin. In a large database the kernel
 * mostly waits for these, so they are steps of half the size: `offset` is the end's distance from
 * the vertex, plus PACK_BIAS. Spare places lead back to the vertex. One whose arcs do not fit, or
 * whose graph is too large for a set, starts with the slot UNPACKED. */
enum { PACK_ARCS = 8, PACK_BIAS = 128, UNPACKED = UINT8_MAX };

typedef struct arc_pack {
    _Alignas(16) struct {
        uint8_t slot, offset;
    } arcs[PACK_ARCS];
} arc_pack;

typedef struct graph_index {
    const lode_data *data;
    const lode_edge_types *edges;
    arc_type *types;
    uint32_t type_count;
    uint32_t *type_start, *types_by_label; /* the types that leave each vertex label, ascending */
    /* A vertex's arcs start where they do in the data, and `degree` of them are left. */
    step *arcs;
    uint32_t *degree;
    /* A set of one graph's vertices has bit v % (64 * set_words) for each vertex v. In a larger
     * graph, a bit that is set only says that the vertex may be in it. */
    uint32_t set_words; /* 1, 2 or 4 */

    uint32_t *graph_of; /* by vertex */
    /* Like leaves on one vertex are twins, and an embedding is as good on one as on another. So
     * only the first is listed, and each gives way to the next once it is taken. A pattern that
     * starts on one starts on the last. */
    uint32_t *next_twin; /* by vertex, or 0 */

    bool for_kernels;
    arc_pack *packs; /* by vertex; NULL without that */
    /* By vertex, the set of all its neighbours, for the kernel under mine.induced. One that has
     * parallel edges, or whose graph is too large for a set, has itself in it. */
    uint64_t *neighbours;
    uint64_t packing[256]; /* by mask of eight lanes: those that are set, a byte each */
    uint32_t *label_start, *vertices_by_label; /* ascending within a label */
    uint32_t *label_support;

    lode_ids block; /* holds `arcs` and the arrays of numbers */
    lode_buffer pack_block;
} graph_index;

static inline uint32_t types_of_label(const graph_index *index, uint32_t label)
{
    return index->type_start[label + 1] - index->type_start[label];
}

static inline bool sets_are_exact(const graph_index *index, uint32_t vertex)
{
    const uint32_t *start = index->data->graph_start + index->graph_of[vertex];
    return start[1] - start[0] <= 64 * index->set_words;
}

static inline bool set_may_have(const graph_index *index, const uint64_t *set, uint32_t vertex)
{
    return set[vertex / 64 & (index->set_words - 1)] >> vertex % 64 & 1;
}

static inline void set_add(const graph_index *index, uint64_t *set, uint32_t vertex)
{
    set[vertex / 64 & (index->set_words - 1)] |= (uint64_t)1 << vertex % 64;
}

lode_status index_build(graph_index *index, const lode_run *run, bool for_kernels);
void index_free(graph_index *index);

#endif
