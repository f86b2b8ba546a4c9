/* The unweighted random walk. It draws a maximal pattern in proportion to its degree. */
#include "musk.h"

typedef struct walk {
    uint64_t burn_in, thin;
} walk;

static bool step(const void *context, lode_worker *worker, lode_chain *chain)
{
    const walk *it = context;
    uint64_t *visits = chain->memory;
    uint32_t up = lode_degree(worker, LODE_UP);
    if (!up && ++*visits > it->burn_in && *visits % it->thin == 0)
        lode_draw_here(worker);
    uint32_t choice = (uint32_t)lode_rng_below(&chain->rng, up + lode_degree(worker, LODE_DOWN));
    lode_move(worker, choice < up ? LODE_UP : LODE_DOWN, choice < up ? choice : choice - up);
    return true;
}

static double weight(const void *self, lode_worker *worker)
{
    (void)self;
    return lode_is_maximal(worker) ? lode_degree(worker, LODE_DOWN) : 0;
}

static lode_status run_walk(void *self, lode_run *run)
{
    walk *it = self;
    it->burn_in = lode_int(run, "walk.burn_in");
    it->thin = lode_int(run, "walk.thin");
    return lode_run_chains(
        run, &(lode_walk){.memory_size = sizeof(uint64_t), .context = it, .step = step});
}

static const lode_param params[] = {
    {"walk.burn_in", LODE_INT, "0",
     .help = "visits to maximal patterns before a chain's first draw"},
    {"walk.thin", LODE_INT, "1", .min = 1, .help = "visits to maximal patterns for each draw"},
    {0}};

const lode_sampler walk_sampler = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "walk",
                                            .help = "maximal patterns by an unweighted random walk",
                                            .params = params, .needs = LODE_LATTICE | LODE_ENDS,
                                            .self_size = sizeof(walk)},
                                   .run = run_walk,
                                   .weight = weight};
