/* What stands behind a lode_data, and the builder that fills it. */
#ifndef CORE_DATA_STORE_H
#define CORE_DATA_STORE_H

#include "../match/derived.h"
#include "names.h"

#include <lode/format.h>

typedef LODE_ARRAY(double) probability_list;

typedef struct data_store {
    lode_data data; /* first, so that a lode_data leads to its store */
    lode_ids graph_start, graph_class, vertex_label, arc_start;
    LODE_ARRAY(lode_arc) arcs;
    probability_list probability;
    uint32_t *label_frequency;
    label_set vertex_labels, edge_labels, classes;
    id_list graph_ids, vertex_ids;
    LODE_ARRAY(lode_figures) figures; /* by graph, as far as any has them */
    _Atomic(type_index *) edge_types;
    _Atomic(lode_sieve *) sieve;
} data_store;

/* Until the finish, labels have their numbers of arrival, and arcs are directed and unsorted. */
struct lode_builder {
    data_store *store;
    uint32_t first_vertex;        /* of the open graph */
    LODE_ARRAY(lode_edge) edges;  /* of the open graph */
    probability_list probability; /* beside `edges`, if `uncertain` */
    bool uncertain;
    const lode_run *run; /* whose threads may help, or NULL */
    lode_dropped dropped;
    lode_status status;
    char problem[256];
};

/* Records the problem, and gives LODE_BAD_INPUT. */
lode_status builder_refuse(lode_builder *builder, const char *format, ...) LODE_PRINTF(2, 3);

/* lode_builder_add_edge() for many certain ones. */
lode_status builder_add_edges(lode_builder *builder, const lode_edge *edges, size_t count);

/* Turns the edges of the open graph into arcs. */
lode_status builder_close_graph(lode_builder *builder);

/* At the finish, once the labels have their final numbers. */
lode_status builder_settle_arcs(lode_builder *builder);

/* Appends the labels of `other` that `data` lacks to its own, out of the natural order, and gives
 * the number in `data` of each label of `other`. Their texts stay those of `other`. Call it before
 * anything is built on the data. */
lode_status data_borrow_labels(lode_data *data, const lode_data *other, lode_ids *vertex_labels,
                               lode_ids *edge_labels);

/* The graph that holds this vertex, among the first `graph_count`. O(log graphs). */
uint32_t graph_of_vertex(const uint32_t *graph_start, uint32_t graph_count, uint32_t vertex);

#endif
