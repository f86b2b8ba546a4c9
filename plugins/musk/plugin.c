#include "musk.h"

#define MAXIMAL_PATTERNS \
    "run.space=network lattice itemsets", "run.score=support", "run.queue=distinct"

static const lode_algorithm musk = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "musk",
             .help = "a uniform sample of the maximal patterns (Al Hasan and Zaki)"},
    .settings = (const char *const[]){MAXIMAL_PATTERNS, "run.sampler=musk", NULL}};

static const lode_algorithm origami = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "origami",
             .help = "maximal patterns by random ascent: quick, and far from uniform"},
    .settings = (const char *const[]){MAXIMAL_PATTERNS, "run.sampler=climb", NULL}};

LODE_PLUGIN("musk", PACKAGE_VERSION, &musk.base, &origami.base, &itemsets_space.base,
            &musk_sampler.base, &walk_sampler.base, &climb_sampler.base, &distinct_queue.base);
