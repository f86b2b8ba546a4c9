#include "fs3.h"

static lode_status evaluate(void *local, lode_state *state)
{
    (void)local;
    state->score = 1;
    return LODE_OK;
}

const lode_score uniform_score = {.base = {LODE_IS(lode_score, LODE_SCORE), .name = "uniform",
                                           .help = "1 for every state",
                                           .offers = LODE_ANTI_MONOTONE},
                                  .evaluate = evaluate};
