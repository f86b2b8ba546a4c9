/* What the space and the scores of this plugin say to each other. */
#ifndef FANTA_FANTA_H
#define FANTA_FANTA_H

#include <lode/image.h>
#include <lode/work.h>

/* A state's `detail`. The state has the normal numbering, and its support is that in the backbone,
 * the graph with every edge present; in an uncertain graph, an upper bound on that. */
typedef struct fanta_detail {
    lode_image_counter *counter; /* has just counted the pattern */
    double threshold;
    bool enough; /* only the decision is wanted */
} fanta_detail;

extern const lode_space network_space;
extern const lode_score expected_support_score, baseline_score, sharing_score, pruning_score;

#endif
