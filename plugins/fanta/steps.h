/* One step up or down from a pattern. If single vertices are states, they lie between the empty
 * pattern and the edges.
 *
 * The run's canon tells candidates apart. Their names are their keys under the normal numbering,
 * since the numbering steers searches and the order of children, which no canon may change. */
#ifndef FANTA_STEPS_H
#define FANTA_STEPS_H

#include <lode/edge_types.h>
#include <lode/work.h>

/* Scratch memory for one worker. */
typedef struct stepper {
    lode_worker *worker;
    const lode_edge_types *types;
    lode_labeller *labeller;
    lode_ids place; /* of the pattern last named */
    lode_ids within;
    lode_draft grown;
    lode_table met; /* canonical keys of the candidates so far */
    lode_table *names;
    lode_buffer key;
} stepper;

/* Starts from zeroed memory. */
lode_status stepper_open(stepper *steps, lode_worker *worker);
void stepper_free(stepper *steps);

/* Appends the pattern's name. */
lode_status steps_name(stepper *steps, const lode_pattern *pattern, lode_buffer *name);

/* The same for one edge. Its tail is vertex 0 before the renumbering. */
lode_status steps_name_edge(stepper *steps, lode_edge_type edge, lode_buffer *name);

/* Lists the numbers of the edge types that have edges enough to reach the threshold. */
lode_status steps_list_types(const stepper *steps, double threshold, lode_ids *types);

/* Adds to an empty table the names of the patterns one step up, within the size caps: by an edge of
 * one of these types, or to a vertex whose label reaches the threshold. */
lode_status steps_up(stepper *steps, const lode_pattern *pattern, double threshold,
                     const lode_ids *types, lode_table *names);

/* Adds the names of the patterns one step down, at most `most` of them. The first is the parent in
 * the tree, provided that the pattern has the normal numbering and its key's order of edges. */
lode_status steps_down(stepper *steps, const lode_pattern *pattern, uint32_t most,
                       lode_table *names);

#endif
