/* One step up or down from a pattern. Patterns are named by their keys under the normal numbering.
 * If single vertices are states, they lie between the empty pattern and the edges. */
#ifndef FANTA_STEPS_H
#define FANTA_STEPS_H

#include <lode/run.h>

/* A sort of edge, as an end with the label `from` sees it. */
typedef struct edge_type {
    uint32_t from, kind, to;
    uint32_t most; /* a bound on its support */
} edge_type;

/* Zero it to start. */
typedef struct edge_types {
    LODE_ARRAY(edge_type) list; /* sorted, each from both ends */
    lode_ids start;             /* by `from` */
} edge_types;

lode_status edge_types_list(edge_types *types, const lode_data *data);
void edge_types_free(edge_types *types);

/* Makes `draft` the pattern of one such edge. */
lode_status edge_type_pattern(lode_draft *draft, edge_type type, bool directed);

/* Scratch memory for one worker. */
typedef struct stepper {
    const lode_run *run;
    const edge_types *types;
    lode_labeller *labeller;
    lode_ids place; /* of the pattern last named */
    lode_draft larger, smaller;
    lode_buffer name;
} stepper;

void stepper_free(stepper *steps);

/* Appends the pattern's name. */
lode_status steps_name(stepper *steps, const lode_pattern *pattern, lode_buffer *name);

/* Adds the names of the patterns one step up, within the size caps, unless counting labels rules
 * them out. `usable`, if not NULL, says by type which edges may be added. */
lode_status steps_up(stepper *steps, const lode_pattern *pattern, double threshold,
                     const bool *usable, lode_table *names);

/* Adds the names of the patterns one step down, at most `most` of them. The first is the parent in
 * the tree, provided that the pattern has the normal numbering and its key's order of edges. */
lode_status steps_down(stepper *steps, const lode_pattern *pattern, uint32_t most,
                       lode_table *names);

#endif
