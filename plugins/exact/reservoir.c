/* A uniform sample of k of the draws (Vitter's algorithm R), written in the order they came. */
#include "exact.h"
#include "kept.h"

typedef struct reservoir {
    uint64_t k, turns;
    lode_rng rng;
    kept_list sample;
} reservoir;

static lode_status add(void *self, const lode_draw *draw)
{
    reservoir *it = self;
    for (uint64_t i = 0; i < draw->draws; i++, it->turns++) {
        uint64_t slot = it->turns < it->k ? it->turns : lode_rng_below(&it->rng, it->turns + 1);
        if (slot < it->k)
            LODE_TRY(kept_store(&it->sample, slot, draw, it->turns));
    }
    return LODE_OK;
}

static int by_turn(const void *left, const void *right)
{
    uint64_t a = ((const kept *)left)->turn;
    uint64_t b = ((const kept *)right)->turn;
    return (a > b) - (a < b);
}

static lode_status finish(void *self, lode_run *run)
{
    reservoir *it = self;
    lode_report(run, "reservoir.population", (double)it->turns);
    return kept_emit(&it->sample, by_turn, run);
}

static lode_status open_reservoir(void *self, lode_run *run)
{
    reservoir *it = self;
    it->k = lode_run_goal(run)->k;
    it->rng = lode_rng_stream(lode_run_seed(run), "reservoir", 0);
    return LODE_OK;
}

static void close_reservoir(void *self)
{
    kept_free(&((reservoir *)self)->sample);
}

const lode_queue reservoir_queue = {.base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "reservoir",
                                             .help = "k of the draws, chosen uniformly",
                                             .needs = LODE_HAS_K, .self_size = sizeof(reservoir),
                                             .open = open_reservoir, .close = close_reservoir},
                                    .add = add,
                                    .finish = finish};
