#include "fanta.h"

static const char *const settings[] = {
    "run.space=network",   "run.score=expected-support",   "run.sampler=exhaustive",
    "run.queue=top-k all", "input.edge_value=probability", NULL};

static const lode_algorithm fanta = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "fanta",
             .help = "the patterns of one uncertain graph with a high expected support"},
    .settings = settings,
};

LODE_PLUGIN("fanta", PACKAGE_VERSION, &fanta.base, &network_space.base,
            &expected_support_score.base, &baseline_score.base, &sharing_score.base,
            &pruning_score.base);
