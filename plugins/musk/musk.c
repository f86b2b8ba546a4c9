/* MUSK: a random walk on the lattice of frequent patterns that meets each maximal one equally
 * often. It first learns its weights, then freezes them and burns in, and only then draws. */
#include "musk.h"
#include "warm_up.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum {
    /* Each stage of the warm-up ends early once a chain has met this many new patterns, and
     * NEW_PER_DRAW more for each draw that it is to make. */
    FEWEST_NEW = 300,
    NEW_PER_DRAW = 2,
    LEARNING_STEPS = 50000,
    FEWEST_VISITS = 16,
    SETTLING_DRAWS = 3,
    LONGEST_ROUND = 4096,
    LEAST_PATIENCE = 250,
    QUICK_FACTOR = 40, /* on the two budgets, where states cost little */
    STEPS_PER_PATIENCE = 32
};

typedef enum stage { LEARNING, BURNING_IN, DRAWING } stage;

typedef struct musk {
    lode_run *run;
    bool learns_levels;
    stage stage;
    weights weights;
    uint64_t thin, patience;
    double most_new;     /* patterns for each chain in a stage of the warm-up */
    double most_warm_up; /* steps of each chain in one, under run.max_steps */
    double stage_began;  /* at this step */
    double maximal;      /* an estimate of their number */
    uint64_t times_lost; /* while drawing */
} musk;

typedef struct memory {
    bool descending;
    uint64_t visits;     /* to maximal patterns, in this stage */
    uint64_t last_visit; /* at this step */
    uint64_t times_lost; /* in this stage */
    census census;
    footprints footprints;
    uint32_t met[VISITS_KEPT];
} memory;

typedef struct notes {
    double inverse_degrees;
    uint32_t plain_up;
    bool known;
} notes;

/* 1 / d if that neighbour above is maximal with degree d, else 0. */
static double peek_up(lode_worker *worker, uint32_t index)
{
    lode_move(worker, LODE_UP, index);
    double inverse = lode_is_maximal(worker) ? 1 / fmax(1, lode_degree(worker, LODE_DOWN)) : 0;
    lode_back(worker);
    return inverse;
}

static surroundings survey(lode_worker *worker)
{
    notes found = *(notes *)lode_notes_here(worker);
    for (uint32_t i = 0, up = found.known ? 0 : lode_degree(worker, LODE_UP); i < up; i++) {
        double inverse = peek_up(worker, i);
        found.inverse_degrees += inverse;
        found.plain_up += inverse == 0;
    }
    found.known = true;
    *(notes *)lode_notes_here(worker) = found;
    return (surroundings){lode_level(worker), lode_degree(worker, LODE_DOWN), found.plain_up,
                          found.inverse_degrees};
}

/* Picks an edge up by its weight. */
static void go_up(const weights *it, lode_worker *worker, const surroundings *here, lode_rng *rng)
{
    uint32_t degree = lode_degree(worker, LODE_UP);
    double point = lode_rng_unit(rng) * weight_up(it, here) / it->c;
    uint32_t chosen = 0;
    if (point < here->inverse_degrees || !here->plain_up) {
        for (uint32_t i = 0; i < degree && point >= 0; i++) {
            double inverse = peek_up(worker, i);
            chosen = inverse > 0 ? i : chosen;
            point -= inverse;
        }
    } else {
        do
            chosen = (uint32_t)lode_rng_below(rng, degree);
        while (here->plain_up < degree && peek_up(worker, chosen) > 0);
    }
    lode_move(worker, LODE_UP, chosen);
}

/* The lattice is bipartite, so thinning counts visits to maximal patterns and not steps. */
static void visit(const musk *it, lode_worker *worker, memory *own)
{
    if (it->stage == BURNING_IN && own->visits < VISITS_KEPT)
        own->met[own->visits] = (uint32_t)lode_hash_here(worker);
    own->visits++;
    /* A stage begins at a fixed step, and the next visits favour patterns that end long trips. */
    bool has_settled = own->visits > FEWEST_VISITS + SETTLING_DRAWS * it->thin;
    if (it->stage == DRAWING && has_settled && own->visits % it->thin == 0)
        lode_draw_here(worker);
}

/* A crowded region with few maximal patterns can hold a chain for longer than the whole run, so a
 * chain that meets none for long starts again. Its patience grows without bound, and in a long
 * enough run this no longer happens. */
static bool is_lost(const musk *it, const lode_chain *chain)
{
    const memory *own = chain->memory;
    return it->learns_levels &&
           chain->steps - own->last_visit > it->patience + chain->steps / STEPS_PER_PATIENCE;
}

static bool step(const void *context, lode_worker *worker, lode_chain *chain)
{
    const musk *it = context;
    memory *own = chain->memory;
    if (is_lost(it, chain)) {
        own->last_visit = chain->steps;
        own->times_lost++;
        lode_start(worker, 0, &chain->rng);
    }
    surroundings here = survey(worker);
    double up = weight_up(&it->weights, &here);
    double down = weight_down(&it->weights, &here);
    if (it->stage != DRAWING && footprints_add(&own->footprints, lode_hash_here(worker)) && up == 0)
        census_add_maximal(&own->census, here.level);
    if (up == 0) {
        own->last_visit = chain->steps;
        visit(it, worker, own);
    } else if (it->stage == LEARNING) {
        census_add(&own->census, &it->weights, &here);
    }

    double chance = own->descending ? chance_to_go_on(down, up) : chance_to_go_on(up, down);
    own->descending ^= lode_rng_unit(&chain->rng) >= chance;
    if (up == 0 || (own->descending && down > 0))
        lode_move(worker, LODE_DOWN, (uint32_t)lode_rng_below(&chain->rng, here.down));
    else
        go_up(&it->weights, worker, &here, &chain->rng);
    return true;
}

static memory *memory_of(const lode_chain *chain)
{
    return chain->memory;
}

typedef struct progress {
    double steps, visits, new_patterns; /* means over the chains, in this stage */
    uint64_t fewest_visits;
    uint64_t times_lost;
} progress;

static progress progress_of(const musk *it, const lode_chain *chains, size_t count)
{
    progress seen = {.steps = -it->stage_began, .fewest_visits = VISITS_KEPT};
    for (const lode_chain *chain = chains; chain < chains + count; chain++) {
        const memory *own = memory_of(chain);
        seen.steps += (double)chain->steps / (double)count;
        seen.visits += (double)own->visits / (double)count;
        seen.new_patterns += (double)own->footprints.count / (double)count;
        seen.times_lost += own->times_lost;
        if (own->visits < seen.fewest_visits)
            seen.fewest_visits = own->visits;
    }
    return seen;
}

static void begin_stage(musk *it, stage next, lode_chain *chains, size_t count)
{
    it->stage_began += progress_of(it, chains, count).steps;
    it->stage = next;
    for (size_t c = 0; c < count; c++) {
        memory *own = memory_of(&chains[c]);
        own->visits = own->footprints.count = 0;
        own->times_lost = 0;
    }
}

static void weigh(musk *it, const lode_chain *chains, size_t count)
{
    census all = {0};
    for (size_t c = 0; c < count; c++)
        census_merge(&all, &memory_of(&chains[c])->census);
    weights learnt;
    it->maximal = census_weigh(&all, &learnt);
    if (it->learns_levels)
        it->weights = learnt;
    else
        it->weights.c = fmax(1, all.degrees / fmax(1, all.steps));
    if (lode_has(it->run, "musk.c"))
        it->weights.c = lode_number(it->run, "musk.c");
}

static lode_status choose_thinning(musk *it, const lode_chain *chains, size_t count, size_t visits)
{
    const uint32_t **met = calloc(count + 1, sizeof *met);
    if (!met)
        return LODE_NO_MEMORY;
    for (size_t c = 0; c < count; c++)
        met[c] = memory_of(&chains[c])->met;
    it->thin = lode_has(it->run, "musk.thin") ? lode_int(it->run, "musk.thin")
                                              : thinning_for(met, count, visits);
    free(met);
    return LODE_OK;
}

static bool is_burnt_in(const musk *it, const progress *seen)
{
    if (lode_has(it->run, "musk.burn_in"))
        return seen->visits >= lode_number(it->run, "musk.burn_in");
    return seen->visits >= VISITS_KEPT ||
           (seen->visits >= FEWEST_VISITS && seen->new_patterns >= it->most_new);
}

static lode_status review(void *context, lode_chain *chains, size_t count)
{
    musk *it = context;
    progress seen = progress_of(it, chains, count);
    bool is_overdue = seen.steps >= it->most_warm_up;
    if (it->stage == LEARNING) {
        weigh(it, chains, count);
        if (is_overdue || seen.steps >= LEARNING_STEPS || seen.new_patterns >= it->most_new)
            begin_stage(it, BURNING_IN, chains, count);
    } else if (it->stage == BURNING_IN && (is_overdue || is_burnt_in(it, &seen))) {
        LODE_TRY(choose_thinning(it, chains, count, seen.fewest_visits));
        begin_stage(it, DRAWING, chains, count);
    } else if (it->stage == DRAWING) {
        it->times_lost = seen.times_lost;
    }
    return LODE_OK;
}

static double weight(const void *self, lode_worker *worker)
{
    (void)self;
    return lode_is_maximal(worker);
}

static lode_status run_musk(void *self, lode_run *run)
{
    musk *it = self;
    uint32_t chains = (uint32_t)lode_int(run, "musk.chains");
    it->run = run;
    it->learns_levels = lode_bool(run, "musk.levels");
    unsigned factor = lode_offered(run, LODE_QUICK) ? QUICK_FACTOR : 1;
    it->patience = (uint64_t)factor * LEAST_PATIENCE;
    it->most_new = factor * FEWEST_NEW + NEW_PER_DRAW * (double)lode_run_goal(run)->k / chains;
    it->most_warm_up = (double)lode_steps_left(run) / 10 / chains;
    it->weights.c = 1;
    for (int level = 0; level < LEVELS; level++)
        it->weights.level[level] = 1;
    lode_status status = lode_run_chains(run, &(lode_walk){.chains = chains,
                                                           .memory_size = sizeof(memory),
                                                           .context = it,
                                                           .step = step,
                                                           .review = review,
                                                           .longest_round = LONGEST_ROUND});
    if (it->stage == DRAWING)
        lode_report(run, "musk.warm_up_steps", it->stage_began * chains);
    lode_report(run, "musk.c", it->weights.c);
    lode_report(run, "musk.thin", (double)it->thin);
    lode_report(run, "musk.estimated_maximal", round(it->maximal));
    lode_report(run, "musk.restarts", (double)it->times_lost);
    if (it->times_lost)
        lode_note(run,
                  "the chains have not mixed everywhere: %" PRIu64
                  " times one was lost among non-maximal patterns and started again, so the "
                  "maximal ones beyond those are drawn too rarely; a longer run is more patient",
                  it->times_lost);
    if (it->stage != DRAWING && status == LODE_STOPPED)
        lode_note(run, "the run ended in the warm-up; give it longer, or lower mine.k");
    return status;
}

static const lode_param params[] = {
    {"musk.c", LODE_NUMBER, .min = 1e-9, .max = 1e18,
     .help = "the weight of each maximal pattern; estimated in the warm-up if not given"},
    {"musk.levels", LODE_BOOL, "on",
     .help = "learn a weight for each level; off weighs every other edge 1, as the paper does"},
    {"musk.burn_in", LODE_INT,
     .help = "visits to maximal patterns before a chain's first draw; by mine.k if not given"},
    {"musk.thin", LODE_INT, .min = 1,
     .help = "visits to maximal patterns for each draw; measured in the burn-in if not given"},
    {"musk.chains", LODE_INT, "4", .min = 1, .max = 1024,
     .help = "independent chains, which is also the most threads that can work"},
    {0}};

const lode_sampler musk_sampler = {.base = {LODE_IS(lode_sampler, LODE_SAMPLER), .name = "musk",
                                            .help = "maximal patterns, uniformly", .params = params,
                                            .needs = LODE_LATTICE | LODE_ENDS,
                                            .self_size = sizeof(musk)},
                                   .run = run_musk,
                                   .weight = weight};
