/* A sampler: Markov chains under Barker's rule, which visit each state in proportion to a power of
 * its score. Only the step is written here. lode starts the chains, runs them on all cores and
 * keeps to the limits. */
#include <lode/lode.h>

#include <math.h>

typedef struct settings {
    double power;
    uint64_t burn_in, thin;
} settings;

static lode_status open_sampler(void *self, lode_run *run)
{
    settings *it = self;
    it->power = lode_number(run, "my-sampler.power");
    it->burn_in = lode_int(run, "my-sampler.burn_in");
    it->thin = lode_int(run, "my-sampler.thin");
    return LODE_OK;
}

/* The distribution that the sampler promises. `make check` holds its draws to this. */
static double weight(const void *self, lode_worker *worker)
{
    const settings *it = self;
    return pow(lode_score_here(worker), it->power);
}

/* Threads call this at once. It may change only the worker and the chain, and a seed repeats only
 * if all its random numbers come from the chain. */
static bool step(const void *self, lode_worker *worker, lode_chain *chain)
{
    const settings *it = self;
    double stay = weight(it, worker);
    double ratio = lode_propose(worker, &chain->rng);
    double go = ratio * weight(it, worker);
    /* From a weight of 0 any move is taken, so that a chain cannot start out stuck. */
    bool accepted = ratio > 0 && lode_rng_unit(&chain->rng) * (stay + go) <= go;
    if (!accepted)
        lode_back(worker);

    /* A rejection is drawn like any other step, or the distribution would be skewed. */
    if (chain->steps >= it->burn_in && chain->steps % it->thin == 0)
        lode_draw_here(worker);
    return accepted;
}

static lode_status run_sampler(void *self, lode_run *run)
{
    return lode_run_chains(run, &(lode_walk){.context = self, .step = step});
}

static const lode_param params[] = {
    {"my-sampler.power", LODE_NUMBER, "2", .min = 0, .max = 20,
     .help = "0 draws all states alike, and more favours high scores"},
    {"my-sampler.burn_in", LODE_INT, "200", .help = "steps of each chain before its first draw"},
    {"my-sampler.thin", LODE_INT, "10", .min = 1, .help = "steps for each draw"},
    {0}};

static const lode_sampler sampler = {
    .base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "my-sampler",
             .help = "states in proportion to a power of their score", .params = params,
             .needs = LODE_PROPOSALS | LODE_ENDS, .self_size = sizeof(settings),
             .open = open_sampler},
    .run = run_sampler,
    .weight = weight};

LODE_PLUGIN("my-sampler", "1.0", &sampler.base);
