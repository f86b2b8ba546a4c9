#include "verify.h"

#include <math.h>
#include <stdlib.h>

enum { LEAST_SPARE = 200, FEWEST_BATCHES = 3, EXPLORED_AT_ONCE = 64, PER_TASK = 8 };

lode_status verifier_open(verifier *it, const counters *all, size_t k)
{
    it->counters = all;
    it->k = k;
    it->beam = k + (k > LEAST_SPARE ? k : LEAST_SPARE);
    it->floor = (uint32_t)fmin(lode_threshold(all->run), UINT32_MAX);
    it->labeller = lode_labeller_new();
    return it->labeller ? LODE_OK : LODE_NO_MEMORY;
}

void verifier_close(verifier *it)
{
    for (size_t i = 0; i < it->winners.count; i++)
        free(it->winners.at[i].draw);
    free(it->winners.at);
    lode_table_free(&it->counted);
    lode_table_free(&it->stems);
    lode_table_free(&it->batch);
    if (it->labeller)
        lode_labeller_free(it->labeller);
    lode_draft_free(&it->draft);
    lode_draft_free(&it->stem);
    free(it->place.at);
    free(it->order.at);
    free(it->key.at);
}

static int best_first(const void *left, const void *right)
{
    const winner *a = left;
    const winner *b = right;
    if (a->draw->support != b->draw->support)
        return a->draw->support > b->draw->support ? -1 : 1;
    return (a->turn > b->turn) - (a->turn < b->turn);
}

static void rank_winners(verifier *it)
{
    if (it->winners.count)
        qsort(it->winners.at, it->winners.count, sizeof(winner), best_first);
    while (it->winners.count > it->beam)
        free(it->winners.at[--it->winners.count].draw);
    if (it->winners.count == it->beam)
        it->floor = (uint32_t)it->winners.at[it->beam - 1].draw->support + 1;
}

static lode_status add_winner(verifier *it, const lode_draw *draw)
{
    LODE_TRY(LODE_RESERVE(it->winners, it->winners.count + 1));
    lode_draw *copy = lode_draw_copy(draw);
    if (!copy)
        return LODE_NO_MEMORY;
    it->winners.at[it->winners.count++] = (winner){copy, it->turns++, false};
    return LODE_OK;
}

static lode_status add_if_new(verifier *it, const lode_draw *draw)
{
    uint32_t known = it->counted.count;
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&it->counted, lode_draw_key(draw), draw->key_size, &id));
    return id == known ? add_winner(it, draw) : LODE_OK;
}

/* ---- Counting the patterns in `batch`, or their extensions, on all workers ---- */

typedef struct counting {
    verifier *verifier;
    lode_status (*count)(const counters *, lode_worker *, const void *, uint32_t, lode_buffer *);
} counting;

static lode_status count_some(const void *context, lode_worker *worker, const lode_task *task)
{
    const counting *job = context;
    const verifier *it = job->verifier;
    for (size_t i = task->index * PER_TASK; i < (task->index + 1) * PER_TASK && i < it->batch.count;
         i++)
        LODE_TRY(job->count(it->counters, worker, lode_table_key(&it->batch, (uint32_t)i),
                            it->floor, task->reply));
    return LODE_OK;
}

static lode_status take_counts(void *context, size_t index, const void *reply, size_t size)
{
    (void)index;
    for (size_t used = 0; used < size;) {
        const lode_draw *draw = (const lode_draw *)((const char *)reply + used);
        LODE_TRY(add_if_new(((counting *)context)->verifier, draw));
        used += draw->size;
    }
    return LODE_OK;
}

/* Afterwards the batch joins `settled`, and is emptied. */
static lode_status count_batch(counting job, lode_table *settled)
{
    verifier *it = job.verifier;
    lode_status status = lode_run_job(
        it->counters->run, &(lode_job){.count = (it->batch.count + (size_t)PER_TASK - 1) / PER_TASK,
                                       .context = &job,
                                       .work = count_some,
                                       .merge = take_counts});
    rank_winners(it);
    for (uint32_t i = 0, id = 0; i < it->batch.count && status == LODE_OK; i++)
        status = lode_table_add(settled, lode_table_key(&it->batch, i),
                                lode_table_key_size(&it->batch, i), &id);
    lode_table_clear(&it->batch);
    return status;
}

static lode_status make_key(verifier *it, const lode_draft *draft)
{
    lode_pattern pattern = lode_draft_view(draft);
    it->key.count = 0;
    LODE_TRY(LODE_RESERVE(it->place, pattern.vertex_count + 1));
    LODE_TRY(lode_normal_order(it->labeller, &pattern, it->place.at));
    return lode_pattern_pack(&pattern, it->place.at, &it->key);
}

static lode_status enlist(verifier *it, const lode_draft *draft, const lode_table *settled)
{
    uint32_t id = 0;
    LODE_TRY(make_key(it, draft));
    if (lode_table_find(settled, it->key.at, it->key.count) != LODE_NONE)
        return LODE_OK;
    return lode_table_add(&it->batch, it->key.at, it->key.count, &id);
}

/* ---- The search ---- */

/* Enlists the pattern less one vertex, or without mine.induced less one edge. */
static lode_status enlist_parts(verifier *it, const winner *from, bool of_full_size)
{
    bool induced = lode_run_goal(it->counters->run)->induced;
    LODE_TRY(lode_pattern_unpack(lode_draw_key(from->draw), &it->draft));
    lode_pattern pattern = lode_draft_view(&it->draft);
    for (uint32_t i = 0; i < (induced ? pattern.vertex_count : pattern.edge_count); i++) {
        bool connected = false;
        LODE_TRY(induced ? lode_draft_without_vertex(&it->stem, &pattern, i, &connected)
                         : lode_draft_without_edge(&it->stem, &pattern, i, &connected));
        if (connected && it->stem.labels.count >= (of_full_size ? pattern.vertex_count : 1))
            LODE_TRY(enlist(it, &it->stem, of_full_size ? &it->counted : &it->stems));
    }
    return induced || of_full_size ? LODE_OK : enlist(it, &it->draft, &it->stems);
}

/* Explores the best winners that are not explored yet. Gives LODE_DONE when there are none. */
static lode_status explore(verifier *it)
{
    winner *chosen[EXPLORED_AT_ONCE];
    size_t count = 0;
    for (size_t i = 0; i < it->winners.count && count < EXPLORED_AT_ONCE; i++)
        if (!it->winners.at[i].explored)
            chosen[count++] = &it->winners.at[i];
    if (!count)
        return LODE_DONE;
    /* Without mine.induced, a winner less an edge of a cycle is a candidate in its own right. */
    for (size_t i = 0; i < count && !lode_run_goal(it->counters->run)->induced; i++)
        LODE_TRY(enlist_parts(it, chosen[i], true));
    if (it->batch.count)
        return count_batch((counting){it, count_pattern}, &it->counted);
    for (size_t i = 0; i < count; i++) {
        chosen[i]->explored = true;
        LODE_TRY(enlist_parts(it, chosen[i], false));
    }
    return count_batch((counting){it, count_extensions}, &it->stems);
}

static double top_total(const verifier *it)
{
    double total = 0;
    for (size_t i = 0; i < it->k && i < it->winners.count; i++)
        total += it->winners.at[i].draw->support;
    return total;
}

lode_status verifier_improve(verifier *it, const pool *candidates, bool to_the_end)
{
    LODE_TRY(pool_rank(candidates, SIZE_MAX, &it->order));
    size_t next = 0;
    for (size_t batches = 1, end = it->beam; next < it->order.count; batches++, end *= 2) {
        double before = top_total(it);
        for (; next < end && next < it->order.count; next++) {
            const lode_draw *draw = candidates->entries.at[it->order.at[next]].draw;
            LODE_TRY(lode_pattern_unpack(lode_draw_key(draw), &it->draft));
            LODE_TRY(enlist(it, &it->draft, &it->counted));
        }
        lode_status status = count_batch((counting){it, count_pattern}, &it->counted);
        while (status == LODE_OK)
            status = explore(it);
        if (status != LODE_DONE)
            return status;
        if (!to_the_end && batches >= FEWEST_BATCHES && top_total(it) == before)
            break;
    }
    return LODE_OK;
}

lode_status verifier_absorb(verifier *it, const verifier *from)
{
    for (size_t i = 0; i < from->winners.count; i++)
        LODE_TRY(add_if_new(it, from->winners.at[i].draw));
    rank_winners(it);
    return LODE_OK;
}

double verifier_agreement(const verifier *a, const verifier *b)
{
    size_t count = a->winners.count < a->k ? a->winners.count : a->k;
    double least = b->winners.count < b->k ? 0 : b->winners.at[b->k - 1].draw->support;
    size_t hits = 0;
    for (size_t i = 0; i < count; i++) {
        const lode_draw *draw = a->winners.at[i].draw;
        hits += draw->support <= least ||
                lode_table_find(&b->counted, lode_draw_key(draw), draw->key_size) != LODE_NONE;
    }
    return count ? (double)hits / (double)count : 1;
}

lode_status verifier_add_uncounted(verifier *it, const pool *candidates)
{
    LODE_TRY(pool_rank(candidates, it->beam, &it->order));
    for (size_t i = 0; i < it->order.count; i++) {
        const entry *each = &candidates->entries.at[it->order.at[i]];
        LODE_TRY(lode_pattern_unpack(lode_draw_key(each->draw), &it->draft));
        LODE_TRY(make_key(it, &it->draft));
        if (lode_table_find(&it->counted, it->key.at, it->key.count) != LODE_NONE)
            continue;
        entry_settle(each);
        LODE_TRY(add_winner(it, each->draw));
    }
    rank_winners(it);
    return LODE_OK;
}
