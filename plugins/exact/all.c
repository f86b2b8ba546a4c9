#include "exact.h"

static lode_status open_all(void *self, lode_run *run)
{
    (void)self;
    if (lode_run_goal(run)->k)
        lode_note(run, "mine.k has no effect on the queue 'all'; run.max_patterns caps the output");
    return LODE_OK;
}

const lode_queue all_queue = {.base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "all",
                                       .help = "every draw, written as it is found",
                                       .offers = LODE_STREAMS, .open = open_all}};
