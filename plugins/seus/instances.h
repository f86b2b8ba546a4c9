/* Counts the distinct subgraphs that are isomorphic to a pattern, without listing them. */
#ifndef SEUS_INSTANCES_H
#define SEUS_INSTANCES_H

#include "fold.h"

/* For one thread. Set the first four fields, and the estimator's. */
typedef struct instance_counter {
    const folded *input;
    lode_worker *worker;
    uint64_t effort;  /* the most steps for listing one core, or for finding what can overlap */
    size_t budget;    /* bytes */
    estimator bounds; /* at LEVEL_1 */
    lode_table known; /* a normal key and the index of a prime */
    LODE_ARRAY(uint64_t) known_mappings;
} instance_counter;

/* Appends the count in decimal. The pattern has an edge. Gives LODE_DONE, and appends nothing, if
 * it is beyond the effort. */
lode_status count_instances(instance_counter *self, const lode_pattern *pattern,
                            lode_buffer *digits);
void instance_counter_free(instance_counter *self);

#endif
