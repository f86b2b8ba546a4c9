/* The one-edge patterns of the input, and the graphs that hold each. */
#ifndef LODE_EDGE_TYPES_H
#define LODE_EDGE_TYPES_H

#include <lode/data.h>
#include <lode/pattern.h>

/* An undirected type has from_label <= to_label. */
typedef struct lode_edge_type {
    uint32_t from_label, to_label, label;
    uint32_t support;       /* graphs */
    uint32_t edge_count;    /* edges */
    const uint32_t *graphs; /* `support` of them, ascending */
} lode_edge_type;

/* Types are numbered in the order of their labels. Only the library makes one of these, and it
 * grows at the end. */
typedef struct lode_edge_types {
    const lode_edge_type *at;
    uint32_t count;
    const uint32_t *of_arc; /* the type of each arc of the data */
} lode_edge_types;

/* They belong to the data. The first call takes O(edges), and gives NULL without memory. */
LODE_API const lode_edge_types *lode_data_edge_types(const lode_data *data);

/* The type of each edge of a pattern over the input's labels, or LODE_NONE where the input has no
 * such edge. */
LODE_API void lode_edge_types_of(const lode_edge_types *types, const lode_pattern *pattern,
                                 uint32_t *found);

#endif
