/* Counts how often each pattern is drawn: the way to see a sampler's distribution. */
#include "fs3.h"

#include <lode/draws.h>

#include <stdlib.h>

typedef struct tally {
    uint64_t left; /* UINT64_MAX without mine.k */
    lode_draws seen;
} tally;

static lode_status add(void *self, const lode_draw *draw)
{
    tally *it = self;
    uint32_t id = 0;
    LODE_TRY(lode_draws_add(&it->seen, draw, &id));
    uint64_t taken = draw->draws < it->left ? draw->draws : it->left;
    lode_draws_at(&it->seen, id)->draws += taken;
    if (it->left != UINT64_MAX)
        it->left -= taken;
    return it->left ? LODE_OK : LODE_DONE;
}

static uint64_t wanted(const void *self)
{
    return ((const tally *)self)->left;
}

static int most_drawn_first(const void *left, const void *right, void *seen)
{
    const lode_draw *a = lode_draws_at(seen, *(const uint32_t *)left);
    const lode_draw *b = lode_draws_at(seen, *(const uint32_t *)right);
    if (a->draws != b->draws)
        return a->draws > b->draws ? -1 : 1;
    return (a > b) - (a < b);
}

static lode_status finish(void *self, lode_run *run)
{
    lode_draws *seen = &((tally *)self)->seen;
    uint32_t count = seen->keys.count;
    uint32_t *order = calloc(count + (size_t)1, sizeof *order);
    if (!order)
        return LODE_NO_MEMORY;
    for (uint32_t id = 0; id < count; id++)
        order[id] = id;
    qsort_r(order, count, sizeof *order, most_drawn_first, seen);
    lode_status status = LODE_OK;
    for (uint32_t i = 0; i < count && status == LODE_OK; i++)
        status = lode_emit(run, lode_draws_at(seen, order[i]));
    free(order);
    return status;
}

static lode_status open_tally(void *self, lode_run *run)
{
    uint64_t k = lode_run_goal(run)->k;
    ((tally *)self)->left = k ? k : UINT64_MAX;
    if (k || lode_is_limited(run) || !lode_needs(run, LODE_ENDS))
        return LODE_OK;
    return lode_refuse(run, "run.queue",
                       "the queue 'tally' would never end; set mine.k to the number of draws, or "
                       "run.max_steps or run.time_limit");
}

static void close_tally(void *self)
{
    lode_draws_free(&((tally *)self)->seen);
}

const lode_queue tally_queue = {.base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "tally",
                                         .help = "k draws, with repeats counted in `draws`",
                                         .offers = LODE_ENDS, .self_size = sizeof(tally),
                                         .open = open_tally, .close = close_tally},
                                .add = add,
                                .finish = finish,
                                .wanted = wanted};
