#include "fs3.h"

static const lode_algorithm fs3 = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "fs3",
             .help = "the top k patterns of one size, by sampling (Saha and Al Hasan)"},
    .settings =
        (const char *const[]){"run.space=occurrences", "run.score=s2", "run.sampler=metropolis",
                              "run.queue=fs3", "mine.induced=on", NULL}};

LODE_PLUGIN("fs3", PACKAGE_VERSION, &fs3.base, &occurrences_space.base, &s1_score.base,
            &s2_score.base, &uniform_score.base, &metropolis_sampler.base, &fs3_queue.base,
            &tally_queue.base);
