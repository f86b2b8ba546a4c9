#include "exact.h"

static lode_status evaluate(void *local, lode_state *state)
{
    (void)local;
    state->score = state->support;
    return LODE_OK;
}

const lode_score support_score = {.base = {LODE_IS(lode_score, LODE_SCORE), .name = "support",
                                           .help = "the pattern's support", .needs = LODE_SUPPORT,
                                           .offers = LODE_IS_SUPPORT | LODE_ANTI_MONOTONE},
                                  .evaluate = evaluate};
