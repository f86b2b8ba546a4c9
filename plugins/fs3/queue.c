/* The `fs3` queue. Under a limit, all chains feed one pool. Without one, odd and even chains feed
 * two that know nothing of each other, and the run ends when both have the same top k. */
#include "fs3.h"
#include "verify.h"

#include <math.h>
#include <stdlib.h>

enum { USUAL_K = 100, FIRST_CHECK = 100000, FIRST_CHECK_PER_GRAPH = 100 };

#define VERIFY_SHARE 0.4
#define CHECK_GROWTH 2
/* The run gives up when agreement has not risen while the draws grew this many times over. */
#define PATIENCE 16

typedef struct half {
    pool pool;
    double admission; /* the mean score of the pool's lower half, as the round began */
    verifier verifier;
} half;

typedef struct fs3 {
    size_t k;
    bool verifies, is_split;
    half halves[2];
    counters counters;
    double draws, next_check;
    double best_agreement, draws_at_best;
    lode_ids order;
} fs3;

static size_t half_of(const fs3 *it, const lode_draw *draw)
{
    return draw->chain & (unsigned)it->is_split;
}

static lode_status add(void *self, const lode_draw *draw)
{
    fs3 *it = self;
    half *side = &it->halves[half_of(it, draw)];
    it->draws += (double)(int64_t)draw->draws;
    return draw->score < side->admission ? LODE_OK : pool_add(&side->pool, draw);
}

static double floor_of(const void *self)
{
    const fs3 *it = self;
    return fmin(it->halves[0].admission, it->halves[it->is_split].admission);
}

/* The share of a's top k that reach the k-th support in b. */
static lode_status pool_agreement(fs3 *it, const pool *a, const pool *b, double *share)
{
    LODE_TRY(pool_rank(b, it->k, &it->order));
    uint32_t least = it->order.count < it->k ? 0 : b->entries.at[it->order.at[it->k - 1]].support;
    LODE_TRY(pool_rank(a, it->k, &it->order));
    size_t hits = 0;
    for (size_t i = 0; i < it->order.count; i++) {
        const entry *found = pool_find(b, a->entries.at[it->order.at[i]].draw);
        hits += found && found->support >= least;
    }
    *share = it->order.count ? (double)hits / (double)it->order.count : 1;
    return LODE_OK;
}

static lode_status verify(lode_run *run, half *side, bool to_the_end)
{
    const char *phase = lode_phase(run, "verify");
    lode_status status = verifier_improve(&side->verifier, &side->pool, to_the_end);
    lode_phase(run, phase);
    return status;
}

static lode_status measure_agreement(fs3 *it, lode_run *run, double *agreement)
{
    for (int i = 0; i < 2 && it->verifies; i++)
        LODE_TRY(verify(run, &it->halves[i], false));
    *agreement = 1;
    for (int i = 0; i < 2; i++) {
        const half *a = &it->halves[i];
        const half *b = &it->halves[!i];
        double share = 0;
        if (it->verifies)
            share = verifier_agreement(&a->verifier, &b->verifier);
        else
            LODE_TRY(pool_agreement(it, &a->pool, &b->pool, &share));
        *agreement = fmin(*agreement, share);
    }
    return LODE_OK;
}

static lode_status check_agreement(fs3 *it, lode_run *run)
{
    if (it->halves[0].pool.turns && !it->halves[1].pool.turns)
        return lode_fail(run, LODE_BAD_INPUT,
                         "one chain for each graph has nothing to agree with; run two or more, or "
                         "set run.time_limit or run.max_steps");
    double agreement = 0;
    LODE_TRY(measure_agreement(it, run, &agreement));
    lode_report(run, "fs3.agreement", agreement);
    if (agreement >= lode_number(run, "fs3.agreement"))
        return LODE_DONE;
    it->next_check = it->draws * CHECK_GROWTH;
    if (agreement > it->best_agreement + 0.01 || it->draws_at_best == 0) {
        it->best_agreement = agreement;
        it->draws_at_best = it->draws;
    }
    if (it->draws < PATIENCE * fmax(it->draws_at_best, 1e6))
        return LODE_OK;
    lode_note(run,
              "independent chains agree on only %.0f%% of the top %zu, and are getting no closer; "
              "raise fs3.capacity, %sor give run.time_limit",
              100 * agreement, it->k, it->verifies ? "" : "set fs3.verify=on, ");
    return LODE_DONE;
}

static lode_status review(void *self, lode_run *run)
{
    fs3 *it = self;
    for (int i = 0; i <= it->is_split; i++)
        LODE_TRY(pool_lower_half_score(&it->halves[i].pool, &it->halves[i].admission));
    return it->is_split && it->draws >= it->next_check ? check_agreement(it, run) : LODE_OK;
}

static lode_status finish_verified(fs3 *it, lode_run *run)
{
    half *all = &it->halves[0];
    verifier *best = &all->verifier;
    if (it->is_split)
        LODE_TRY(verifier_absorb(best, &it->halves[1].verifier));
    lode_status status = verify(run, all, lode_has(run, "run.time_limit"));
    if (lode_is_error(status))
        return status;
    lode_report(run, "fs3.counted", best->counted.count);
    if (status == LODE_STOPPED)
        LODE_TRY(verifier_add_uncounted(best, &all->pool));
    for (size_t i = 0; i < it->k && i < best->winners.count; i++)
        LODE_TRY(lode_emit(run, best->winners.at[i].draw));
    return LODE_OK;
}

static lode_status finish(void *self, lode_run *run)
{
    fs3 *it = self;
    pool *all = &it->halves[0].pool;
    if (it->is_split)
        LODE_TRY(pool_absorb(all, &it->halves[1].pool));
    lode_report(run, "fs3.held", (double)all->entries.count);
    if (it->verifies)
        return finish_verified(it, run);
    LODE_TRY(pool_rank(all, it->k, &it->order));
    for (size_t i = 0; i < it->order.count; i++) {
        const entry *each = &all->entries.at[it->order.at[i]];
        entry_settle(each);
        LODE_TRY(lode_emit(run, each->draw));
    }
    return LODE_OK;
}

/* Half of a memory limit is for the pools, and for what verification keeps of each entry. */
static uint64_t affordable_capacity(lode_run *run, bool is_split)
{
    uint64_t capacity = lode_int(run, "fs3.capacity");
    uint64_t entry_bytes = 250 + 25 * (uint64_t)lode_run_goal(run)->min_vertices;
    uint64_t affordable = lode_int(run, "run.memory_limit") / 2 / entry_bytes / (1U + is_split);
    if (!affordable || affordable >= capacity)
        return capacity;
    lode_note(run, "under run.memory_limit the queue holds %.0f patterns", (double)affordable);
    return affordable;
}

static lode_status open_fs3(void *self, lode_run *run)
{
    fs3 *it = self;
    it->is_split = !lode_is_limited(run);
    uint64_t capacity = affordable_capacity(run, it->is_split);
    uint64_t k = lode_run_goal(run)->k;
    if (k > capacity)
        return lode_refuse(
            run, "mine.k",
            "mine.k is more than the queue holds; raise fs3.capacity or run.memory_limit");
    it->k = k ? k : capacity < USUAL_K ? capacity : USUAL_K;
    it->verifies = lode_bool(run, "fs3.verify");
    it->next_check = FIRST_CHECK + (double)FIRST_CHECK_PER_GRAPH * lode_run_data(run)->graph_count;
    if (it->verifies) {
        lode_reserve_time(run, VERIFY_SHARE);
        LODE_TRY(counters_open(&it->counters, run));
    }
    for (int i = 0; i <= it->is_split; i++) {
        LODE_TRY(pool_open(&it->halves[i].pool, (uint32_t)capacity));
        if (it->verifies)
            LODE_TRY(verifier_open(&it->halves[i].verifier, &it->counters, it->k));
    }
    return LODE_OK;
}

static void close_fs3(void *self)
{
    fs3 *it = self;
    for (int i = 0; i < 2; i++) {
        pool_free(&it->halves[i].pool);
        verifier_close(&it->halves[i].verifier);
    }
    counters_close(&it->counters);
    free(it->order.at);
}

static const lode_param params[] = {
    {"fs3.capacity", LODE_INT, "100000", .min = 1, .max = 5e7,
     .help = "patterns that the queue holds"},
    {"fs3.verify", LODE_BOOL, "on",
     .help =
         "count the best candidates exactly, and search around them; off is the paper's method"},
    {"fs3.agreement", LODE_NUMBER, "0.99", .min = 0, .max = 1,
     .help = "without a limit, stop once independent chains share this much of the top k"},
    {0}};

const lode_queue fs3_queue = {
    .base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "fs3",
             .help = "the k patterns drawn from the most graphs; k is 100 if not given",
             .params = params, .needs = LODE_OCCURRENCES, .offers = LODE_ENDS,
             .self_size = sizeof(fs3), .open = open_fs3, .close = close_fs3},
    .add = add,
    .finish = finish,
    .floor = floor_of,
    .review = review};
