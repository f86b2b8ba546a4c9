/* Makes a lode_data, for readers, generators and tests. It needs no run.
 *
 *     lode_builder *builder = lode_builder_new();
 *     lode_builder_vertex(builder, "C");
 *     lode_builder_vertex(builder, "O");
 *     lode_builder_edge(builder, 0, 1, "2");
 *     lode_builder_finish(builder, &data);
 *     lode_builder_free(builder);
 *
 * The first error sticks and lode_builder_finish() repeats it, so one check can follow many calls.
 * Texts are copied; they are UTF-8 without NUL, and "" stands for no label. */
#ifndef LODE_BUILDER_H
#define LODE_BUILDER_H

#include <lode/data.h>

/* The most graphs, vertices or edges of one input. */
#define LODE_MAX_COUNT 2000000000U

typedef struct lode_builder lode_builder;

/* Gives NULL without memory. */
LODE_API lode_builder *lode_builder_new(void);
LODE_API void lode_builder_free(lode_builder *builder);

/* These hold for the whole input, and may come at any time before the finish. */
LODE_API void lode_builder_set_directed(lode_builder *builder, bool directed);
/* Graphs are transactions and vertex labels their items. Vertex ids are not kept. */
LODE_API void lode_builder_set_itemsets(lode_builder *builder);

/* Starts a graph; a first vertex does so too. Without `id` it is known by its position from 0.
 * `class_name` may be NULL. */
LODE_API lode_status lode_builder_graph(lode_builder *builder, const char *id,
                                        const char *class_name);

/* Vertices are numbered from 0 within their graph. An edge may come before its ends. */
LODE_API lode_status lode_builder_vertex(lode_builder *builder, const char *label);
LODE_API lode_status lode_builder_edge(lode_builder *builder, uint32_t from, uint32_t to,
                                       const char *label);

/* ---- The same with label numbers, ids and probabilities ---- */

/* A label's number, for the calls below. The finished data numbers labels anew. */
LODE_API lode_status lode_builder_vertex_label(lode_builder *builder, const char *text, size_t size,
                                               uint32_t *label);
LODE_API lode_status lode_builder_edge_label(lode_builder *builder, const char *text, size_t size,
                                             uint32_t *label);

/* Without `id` a vertex is known by its number. Ids that count up in each graph take no memory. */
LODE_API lode_status lode_builder_add_vertex(lode_builder *builder, uint32_t label, const char *id);
/* Many at once, whose ids count up from `first_id` and stay below 10^9. */
LODE_API lode_status lode_builder_add_vertices(lode_builder *builder, const uint32_t *labels,
                                               size_t count, uint32_t first_id);
/* `probability` lies in [0, 1]. If it is 1 for every edge, the data's edges are certain. */
LODE_API lode_status lode_builder_add_edge(lode_builder *builder, uint32_t from, uint32_t to,
                                           uint32_t label, double probability);

/* ---- The end ---- */

/* The caller owns the data. Afterwards the builder serves only the two calls below. At its peak it
 * holds the data and 12 bytes for each edge of the largest graph. */
LODE_API lode_status lode_builder_finish(lode_builder *builder, lode_data **data);

/* What the data leaves out. */
typedef struct lode_dropped {
    uint64_t loops;
    uint64_t repeats;    /* of an edge with its label, or of an item in a transaction */
    uint64_t impossible; /* edges of probability 0 */
} lode_dropped;

LODE_API const lode_dropped *lode_builder_dropped(const lode_builder *builder);

/* Why a call gave LODE_BAD_INPUT, or NULL. */
LODE_API const char *lode_builder_problem(const lode_builder *builder);

#endif
