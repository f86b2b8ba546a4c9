/* Simulated annealing, as a sampler: a search for high scores where no bound could prune.
 *
 * A chain takes any move that is no worse. It takes one that multiplies the score by r < 1 with the
 * chance r^(1 / temperature), so the scale of the score does not matter. The temperature falls
 * geometrically through a sweep, and the next sweep starts hot again. Each state that a chain moves
 * to is drawn, and a queue such as `top-k` keeps the best. */
#include <lode/lode.h>

#include <math.h>

typedef struct schedule {
    double hot, cold;
    uint64_t sweep;
} schedule;

static lode_status open_schedule(void *self, lode_run *run)
{
    schedule *it = self;
    it->hot = lode_number(run, "anneal.hot");
    it->cold = lode_number(run, "anneal.cold");
    it->sweep = lode_int(run, "anneal.sweep");
    if (it->cold > it->hot)
        return lode_refuse(run, "anneal.cold", "anneal.cold is above anneal.hot; swap them");
    return LODE_OK;
}

static double temperature(const schedule *it, uint64_t step)
{
    double share = (double)(step % it->sweep) / (double)(it->sweep - 1);
    return it->hot * pow(it->cold / it->hot, share);
}

static bool step(const void *self, lode_worker *worker, lode_chain *chain)
{
    double before = lode_score_here(worker);
    /* No distribution is sought, so the proposal's ratio only tells whether it moved. */
    bool accepted = lode_propose(worker, &chain->rng) > 0;
    double after = lode_score_here(worker);
    if (after < before) {
        /* A score of 0 would be a wall, and good patterns may lie behind it. */
        double loss = fmax(after / before, 0.1);
        accepted = lode_rng_unit(&chain->rng) < pow(loss, 1 / temperature(self, chain->steps));
    }
    if (!accepted)
        lode_back(worker);
    if (accepted || chain->steps % ((const schedule *)self)->sweep == 0)
        lode_draw_here(worker);
    return accepted;
}

static lode_status run_anneal(void *self, lode_run *run)
{
    return lode_run_chains(run, &(lode_walk){.context = self, .step = step});
}

static const lode_param params[] = {
    {"anneal.hot", LODE_NUMBER, "1", .min = 1e-6, .help = "the temperature as a sweep begins"},
    {"anneal.cold", LODE_NUMBER, "0.02", .min = 1e-6, .help = "the temperature as it ends"},
    {"anneal.sweep", LODE_INT, "500", .min = 2, .help = "steps of a chain in each sweep"},
    {0}};

static const lode_sampler anneal = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "anneal",
                                             .help = "high scores, by simulated annealing",
                                             .params = params, .needs = LODE_PROPOSALS | LODE_ENDS,
                                             .self_size = sizeof(schedule), .open = open_schedule},
                                    .run = run_anneal};

LODE_PLUGIN("anneal", "1.0", &anneal.base);
