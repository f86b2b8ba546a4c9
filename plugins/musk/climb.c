/* ORIGAMI's random ascent: up from the empty pattern until nothing larger is frequent. */
#include "musk.h"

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

static lode_status run_climb(void *self, lode_run *run)
{
    (void)self;
    return lode_run_chains(run, &(lode_walk){.step = step});
}

const lode_sampler climb_sampler = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "climb",
                                             .help = "maximal patterns by random ascent",
                                             .needs = LODE_LATTICE | LODE_ENDS},
                                    .run = run_climb};
