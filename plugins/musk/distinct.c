/* The first k different draws. If there are fewer than k patterns, it ends once a uniform sampler
 * would have missed a further one with a chance of about e^-20. */
#include "musk.h"

#include <lode/draws.h>

#include <inttypes.h>

enum { REPEATS_PER_PATTERN = 20, FEWEST_REPEATS = 1000 };

typedef struct distinct {
    uint64_t k;
    uint64_t repeats; /* since the last new pattern */
    lode_draws seen;
} distinct;

static bool is_exhausted(const distinct *it)
{
    return it->repeats >= FEWEST_REPEATS + REPEATS_PER_PATTERN * (uint64_t)it->seen.keys.count;
}

static lode_status add(void *self, const lode_draw *draw)
{
    distinct *it = self;
    uint32_t known = it->seen.keys.count;
    uint32_t id = 0;
    LODE_TRY(lode_draws_add(&it->seen, draw, &id));
    it->repeats = id == known ? 0 : it->repeats + 1;
    return it->seen.keys.count == it->k ? LODE_DONE : LODE_OK;
}

/* Judged between rounds, since within one a single chain may repeat itself for long. */
static lode_status review(void *self, lode_run *run)
{
    (void)run;
    return is_exhausted(self) ? LODE_DONE : LODE_OK;
}

/* The longer it has waited, the longer it is likely to, and larger rounds cost less. */
static uint64_t wanted(const void *self)
{
    const distinct *it = self;
    return it->k - it->seen.keys.count + it->repeats / 4;
}

static lode_status finish(void *self, lode_run *run)
{
    const distinct *it = self;
    uint32_t count = it->seen.keys.count;
    if (is_exhausted(it))
        lode_note(run,
                  "found %u patterns, fewer than mine.k=%" PRIu64 ": the last %" PRIu64
                  " draws brought no new one",
                  count, it->k, it->repeats);
    else if (count && count < it->k)
        lode_note(run, "found %u patterns, fewer than mine.k=%" PRIu64 ", before the run ended",
                  count, it->k);
    for (uint32_t id = 0; id < count; id++)
        LODE_TRY(lode_emit(run, lode_draws_at(&it->seen, id)));
    return LODE_OK;
}

static lode_status open_distinct(void *self, lode_run *run)
{
    ((distinct *)self)->k = lode_run_goal(run)->k;
    return LODE_OK;
}

static void close_distinct(void *self)
{
    lode_draws_free(&((distinct *)self)->seen);
}

const lode_queue distinct_queue = {
    .base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "distinct",
             .help = "the first k different draws", .needs = LODE_HAS_K, .offers = LODE_ENDS,
             .self_size = sizeof(distinct), .open = open_distinct, .close = close_distinct},
    .add = add,
    .finish = finish,
    .wanted = wanted,
    .review = review};
