#include "exact.h"

/* `network` must come before `lattice`, which fits one graph too. `itemsets` is last, so that a run
 * on graphs need not load it. */
static const lode_algorithm exact = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "exact",
             .help = "every frequent pattern, or exactly the top k"},
    .settings = (const char *const[]){"run.space=network lattice itemsets", "run.score=support",
                                      "run.sampler=exhaustive", "run.queue=top-k all", NULL}};

LODE_PLUGIN("exact", PACKAGE_VERSION, &exact.base, &lattice_space.base, &support_score.base,
            &exhaustive_sampler.base, &best_first_sampler.base, &all_queue.base, &top_k_queue.base,
            &reservoir_queue.base);
