/* ORIGAMI's random ascent: up from the empty pattern until nothing larger is frequent. */
#include "musk.h"

#include <stdlib.h>

static bool step(const void *context, lode_worker *worker, lode_chain *chain)
{
    (void)context;
    uint32_t degree = lode_degree(worker, LODE_UP);
    if (degree) {
        lode_move(worker, LODE_UP, (uint32_t)lode_rng_below(&chain->rng, degree));
    } else {
        lode_draw_here(worker);
        lode_start(worker, 0, &chain->rng);
    }
    return true;
}

/* The chance that an ascent passes the worker's state, summed over every path to it. */
static double chance_to_pass(lode_worker *worker)
{
    uint32_t below = lode_degree(worker, LODE_DOWN);
    double chance = below == 0;
    lode_buffer name = {0};
    lode_save(worker, &name);
    for (uint32_t i = 0; i < below && !lode_halted(worker); i++) {
        lode_move(worker, LODE_DOWN, i);
        double choices = lode_degree(worker, LODE_UP);
        chance += chance_to_pass(worker) / choices;
        lode_load(worker, name.at, name.count);
    }
    free(name.at);
    return chance;
}

static double weight(const void *self, lode_worker *worker)
{
    (void)self;
    return lode_is_maximal(worker) ? chance_to_pass(worker) : 0;
}

static lode_status run_climb(void *self, lode_run *run)
{
    (void)self;
    return lode_run_chains(run, &(lode_walk){.step = step});
}

const lode_sampler climb_sampler = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "climb",
                                             .help = "maximal patterns by random ascent",
                                             .needs = LODE_LATTICE | LODE_ENDS},
                                    .run = run_climb,
                                    .weight = weight};
