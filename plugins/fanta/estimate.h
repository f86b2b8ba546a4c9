/* What the four scores share: their parameters, and when an estimate is good enough. */
#ifndef FANTA_ESTIMATE_H
#define FANTA_ESTIMATE_H

#include "fanta.h"

/* The `self` of each score. */
typedef struct accuracy {
    lode_run *run;
    double epsilon, delta;
} accuracy;

extern const lode_param accuracy_params[];

lode_status accuracy_open(void *self, lode_run *run);

/* Starts the `.base` of one of them. */
#define ESTIMATING_SCORE(its_name)                                              \
    LODE_IS(lode_score, LODE_SCORE),                                            \
        .name = (its_name), .params = accuracy_params, .needs = LODE_DELEGATES, \
        .offers = LODE_ESTIMATES | LODE_IS_SUPPORT | LODE_ANTI_MONOTONE,        \
        .self_size = sizeof(accuracy), .open = accuracy_open

typedef struct estimate {
    double mean, low, high;
} estimate;

/* Whether the state's support is an estimate's business. If not, it has been scored. */
bool needs_estimate(const accuracy *wanted, lode_state *state);

/* How far an interval may reach to either side, so that it is sure to decide: εσ / 2. */
double accuracy_margin(const accuracy *wanted, double threshold);

/* Whether sampling may end with this interval. */
bool is_conclusive(const accuracy *wanted, const fanta_detail *detail, estimate found);

/* Replaces the backbone's support in the state with the estimate. */
void conclude(const accuracy *wanted, estimate found, lode_state *state);

#endif
