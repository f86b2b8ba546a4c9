/* The maximum common subgraph of two graphs of one data set: connected, not induced, and measured
 * in edges. For transactions it is their common items. */
#ifndef TOOLS_COMMON_H
#define TOOLS_COMMON_H

#include <lode/edge_types.h>

/* Zero it to start. */
typedef struct common_search {
    const lode_data *data;
    const lode_edge_types *types;
    uint32_t *image;   /* by vertex: its partner in the other graph, or LODE_NONE */
    bool *decided;     /* by arc of the first graph, alike at both ends */
    uint32_t *open[2]; /* by edge type: edges of each graph that can still be matched */
    uint32_t *trail;   /* the decided arcs, with the vertices that they leave */
    uint32_t trail_size;
    uint32_t first, end; /* the first graph's vertices */
    uint32_t matched, hope, best, ceiling;
    uint64_t steps;
} common_search;

lode_status common_open(common_search *self, const lode_data *data);
void common_close(common_search *self);

/* Its size lies from `low` to `high`, which are equal if `steps` were enough. */
typedef struct common_size {
    uint32_t low, high;
} common_size;

common_size common_find(common_search *self, uint32_t one, uint32_t other, uint64_t steps);

#endif
