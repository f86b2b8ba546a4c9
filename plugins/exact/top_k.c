/* The k best scores, in a heap with the worst on top. Of equal scores the earlier wins. */
#include "exact.h"
#include "kept.h"

#include <math.h>

typedef struct top_k {
    uint64_t k, turns;
    kept_list heap;
    bool may_repeat;
    /* The floor only rises, so a pattern that has been dropped never has to come back. */
    lode_table admitted;
} top_k;

static int best_first(const void *left, const void *right)
{
    const kept *a = left;
    const kept *b = right;
    if (a->draw->score != b->draw->score)
        return a->draw->score > b->draw->score ? -1 : 1;
    return (a->turn > b->turn) - (a->turn < b->turn);
}

static void sift(kept_list *heap, size_t i)
{
    kept *at = heap->at;
    kept moving = at[i];
    for (; i && best_first(&at[(i - 1) / 2], &moving) < 0; i = (i - 1) / 2)
        at[i] = at[(i - 1) / 2];
    for (size_t child; (child = 2 * i + 1) < heap->count; i = child) {
        child += child + 1 < heap->count && best_first(&at[child], &at[child + 1]) < 0;
        if (best_first(&moving, &at[child]) >= 0)
            break;
        at[i] = at[child];
    }
    at[i] = moving;
}

static double floor_of(const void *self)
{
    const top_k *it = self;
    return it->heap.count < it->k ? 0 : nextafter(it->heap.at[0].draw->score, INFINITY);
}

static lode_status add(void *self, const lode_draw *draw)
{
    top_k *it = self;
    if (draw->score < floor_of(it))
        return LODE_OK;
    if (it->may_repeat) {
        uint32_t known = it->admitted.count;
        uint32_t id = 0;
        LODE_TRY(lode_table_add(&it->admitted, lode_draw_key(draw), draw->key_size, &id));
        if (id < known)
            return LODE_OK;
    }
    size_t index = it->heap.count < it->k ? it->heap.count : 0;
    LODE_TRY(kept_store(&it->heap, index, draw, it->turns++));
    sift(&it->heap, index);
    return LODE_OK;
}

static lode_status finish(void *self, lode_run *run)
{
    return kept_emit(&((top_k *)self)->heap, best_first, run);
}

static lode_status open_top_k(void *self, lode_run *run)
{
    top_k *it = self;
    it->k = lode_run_goal(run)->k;
    it->may_repeat = !lode_offered(run, LODE_ENUMERATES);
    return LODE_OK;
}

static void close_top_k(void *self)
{
    top_k *it = self;
    kept_free(&it->heap);
    lode_table_free(&it->admitted);
}

const lode_queue top_k_queue = {
    .base = {LODE_IS(lode_queue, LODE_QUEUE), .name = "top-k",
             .help = "the k patterns with the highest scores", .needs = LODE_HAS_K,
             .offers = LODE_RANKS | LODE_HAS_THRESHOLD, .self_size = sizeof(top_k),
             .open = open_top_k, .close = close_top_k},
    .add = add,
    .finish = finish,
    .floor = floor_of};
