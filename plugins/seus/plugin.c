#include "seus.h"

static const lode_algorithm seus = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "seus",
             .help = "all frequent structures of XML or any graph, by way of a summary"},
    .settings =
        (const char *const[]){"run.space=summary", "run.score=support", "run.sampler=exhaustive",
                              "run.queue=top-k all", "mine.measure=mni", NULL},
};

static const lode_algorithm lseus = {
    .base = {LODE_IS(lode_algorithm, LODE_ALGORITHM), .name = "lseus",
             .help = "quickly, the structures with the greatest size times support"},
    .settings = (const char *const[]){"run.space=summary", "run.score=size-support",
                                      "run.sampler=best-first", "run.queue=top-k", "mine.k=5",
                                      "mine.measure=mni", "seus.scm=0.9", NULL},
};

LODE_PLUGIN("seus", PACKAGE_VERSION, &summary_space.base, &size_support_score.base, &seus.base,
            &lseus.base, &explore_command.base);
