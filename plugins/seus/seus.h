/* SEuS and L-SEuS (Ghazizadeh and Chawathe): the `summary` space and what comes with it.
 *
 *     summary.c, estimate.c    phase 1: the summary, and the bounds that it gives
 *     grow.c, space.c          phase 2: candidates, as a tree
 *     support.c, instances.c   phase 3: counting, on the graph that fold.c leaves */
#ifndef SEUS_SEUS_H
#define SEUS_SEUS_H

#include "instances.h"
#include "knowledge.h"

#include <stdatomic.h>

extern const lode_space summary_space;
extern const lode_score size_support_score;
extern const lode_command explore_command;

/* The size of a structure, as the paper has it. */
static inline double size_of(const lode_pattern *pattern)
{
    return (double)pattern->vertex_count + pattern->edge_count;
}

/* ---- settings.c ---- */

/* Notes that are given once, by whichever worker has cause. */
typedef struct told {
    atomic_bool of_cap, of_effort;
} told;

/* The space's `self`. */
typedef struct search {
    lode_run *run;
    const lode_goal *goal;
    const summary *summary;
    summary own_summary;
    folded input; /* only when counting */
    knowledge *known;
    told *told;
    lode_table dropped; /* normal keys */

    summary_level level;
    uint32_t max_edges;
    bool capped_by_default;
    bool counts_images; /* otherwise the search goes by estimates */
    bool shows_instances;
    bool by_instances;
    bool enough;
    bool paper_expansion;
    bool local_test; /* L-SEuS's test of each child against its parent */
    double scm;
    double score_per_support; /* the most, where the queue's floor can be used; else 0 */
} search;

extern const lode_param search_params[];
lode_status search_open(void *memory, lode_run *run);
void search_close(void *memory);

/* The run's cap on edges, which in the `summary` space has a default. */
uint32_t edge_cap(const lode_run *run);

/* ---- score.c ---- */

/* The greatest size of any pattern within the caps. */
double largest_size(const lode_run *run);

/* ---- support.c ---- */

/* One worker's tools. */
typedef struct miner {
    const search *search;
    lode_worker *worker;
    estimator bounds;
    lode_labeller *labeller;
    lode_image_counter *images; /* made on first use */
    instance_counter instances;
} miner;

/* A pattern in its normal numbering, and its key. Zero it to start. */
typedef struct structure {
    lode_buffer key;
    lode_draft draft;
    lode_ids within; /* in a part: the vertex of the whole that each of its own is */
} structure;

lode_status structure_set(structure *self, const char *key, size_t size);
/* Sets `self` to `whole` without one edge, if that is `connected`. */
lode_status structure_without(structure *self, miner *tools, const structure *whole, uint32_t edge,
                              bool *connected);
void structure_free(structure *self);

bool is_dropped(const search *self, const structure *it);

/* The support that the search goes by: counted, or estimated. Below `needed` it is only a bound. */
lode_status find_support(miner *self, const structure *it, uint32_t needed, uint32_t *support);

/* ---- grow.c ---- */

/* Adds the keys of the patterns with one more edge whose estimate reaches `needed`; for the empty
 * pattern, those with one edge. */
lode_status list_children(miner *self, const lode_pattern *parent, uint32_t needed,
                          lode_table *children);

/* Whether the search expands this structure: it has one edge, or it is a step from an open
 * structure, and passes L-SEuS's test against it. `support` matters only to that test. */
lode_status is_open(miner *self, const structure *it, uint32_t support, bool *open);

/* A pattern can be a step from several open ones; the first of them is its parent in the tree. */
lode_status find_parent(miner *self, const structure *child, uint32_t support, structure *parent,
                        bool *found);

/* ---- summary_file.c ---- */

lode_status summary_save(const summary *self, lode_run *run, const char *path);

/* Refuses a summary that is damaged, or is not of the run's data. If the run has no data, `labels`
 * is set to data that has the same labels, for the caller to free. */
lode_status summary_load(summary *self, lode_run *run, const char *path, lode_data **labels);

/* Builds or loads the summary of the run's data, and saves it, as the settings ask. */
lode_status summary_obtain(summary *self, lode_run *run);

/* ---- explore.c ---- */

/* What `lode explore` lends to the runs that it starts. */
typedef struct lent {
    const summary *summary;
    const lode_table *dropped;
} lent;

/* NULL members in any other run. */
lent lent_to(const lode_run *run);

/* ---- dropped.c ---- */

/* Adds the normal keys of the patterns in the file that seus.drop names. */
lode_status read_dropped(lode_run *run, lode_table *keys);

#endif
