/* Metropolis-Hastings: states are visited in proportion to their score. A rejection is a step that
 * stays, and is drawn like any other. */
#include "fs3.h"

enum { LATTICE_BURN_IN = 1000, LATTICE_THIN = 16 };

typedef struct metropolis {
    uint64_t burn_in, thin;
} metropolis;

static bool step(const void *context, lode_worker *worker, lode_chain *chain)
{
    const metropolis *it = context;
    double *score = chain->memory;
    if (chain->steps == 0)
        *score = lode_score_here(worker);

    double ratio = lode_propose(worker, &chain->rng);
    double proposed = ratio > 0 ? lode_score_here(worker) : 0;
    /* From a score of 0 any move is taken, so that a chain cannot start out stuck. */
    bool accepted = ratio > 0 && lode_rng_unit(&chain->rng) * *score <= proposed * ratio;
    if (accepted)
        *score = proposed;
    else if (ratio > 0)
        lode_back(worker);

    if (chain->steps >= it->burn_in && (it->thin == 1 || (chain->steps + 1) % it->thin == 0))
        lode_draw_here(worker);
    return accepted;
}

static double weight(const void *self, lode_worker *worker)
{
    (void)self;
    return lode_score_here(worker);
}

static uint64_t setting_or(const lode_run *run, const char *key, uint64_t otherwise)
{
    return lode_has(run, key) ? lode_int(run, key) : otherwise;
}

static lode_status run_metropolis(void *self, lode_run *run)
{
    /* A walk on a lattice starts at the empty pattern, far from a typical one. */
    bool on_lattice = lode_needs(run, LODE_LATTICE);
    metropolis *it = self;
    it->burn_in = setting_or(run, "metropolis.burn_in", on_lattice ? LATTICE_BURN_IN : 0);
    it->thin = setting_or(run, "metropolis.thin", on_lattice ? LATTICE_THIN : 1);
    return lode_run_chains(run, &(lode_walk){.chains = (uint32_t)lode_int(run, "metropolis.chains"),
                                             .memory_size = sizeof(double),
                                             .context = it,
                                             .step = step});
}

static const lode_param params[] = {
    {"metropolis.chains", LODE_INT, .min = 1, .max = 4096,
     .help =
         "chains for each graph, or for a lattice; if not given, 1 or 2, and 8 in all at least"},
    {"metropolis.burn_in", LODE_INT,
     .help = "steps of each chain before its first draw; if not given, 0, or 1000 on a lattice"},
    {"metropolis.thin", LODE_INT, .min = 1,
     .help = "steps for each draw; if not given, 1, or 16 on a lattice"},
    {0}};

const lode_sampler metropolis_sampler = {
    .base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "metropolis",
             .help = "states in proportion to their score", .params = params,
             .needs = LODE_PROPOSALS | LODE_ENDS, .self_size = sizeof(metropolis)},
    .run = run_metropolis,
    .weight = weight};
