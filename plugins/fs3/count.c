#include "verify.h"

#include <stdlib.h>

lode_status counters_open(counters *it, lode_run *run)
{
    const lode_data *data = lode_run_data(run);
    it->run = run;
    it->sieve = lode_data_sieve(data);
    it->each = calloc(lode_run_threads(run), sizeof *it->each);
    return it->sieve && it->each ? LODE_OK : LODE_NO_MEMORY;
}

void counters_close(counters *it)
{
    for (uint32_t i = 0; it->each && i < lode_run_threads(it->run); i++) {
        counter *each = &it->each[i];
        lode_matcher_free(each->matcher);
        lode_growth_free(each->growth);
        lode_draft_free(&each->pattern);
        lode_draft_free(&each->other);
        free(each->possible.at);
        free(each->graphs.at);
        free(each->key.at);
    }
    free(it->each);
}

/* Replies with `found`, if it has a size that is wanted. It may be the counter's `other`. */
static lode_status reply_with(counter *it, lode_worker *worker, const lode_draft *found,
                              size_t support, lode_buffer *reply)
{
    const lode_goal *goal = lode_run_goal(lode_worker_run(worker));
    lode_state state = LODE_BLANK_STATE;
    state.pattern = lode_draft_view(found);
    if (found->labels.count != goal->max_vertices || found->edges.count < goal->min_edges ||
        found->edges.count > goal->max_edges)
        return LODE_OK;
    it->key.count = 0;
    LODE_TRY(lode_normal_key(worker, &state.pattern, &it->key));
    LODE_TRY(lode_pattern_unpack(it->key.at, &it->other));
    state.pattern = lode_draft_view(&it->other);
    state.support = (double)support;
    state.support_is = LODE_EXACT;
    LODE_TRY(lode_evaluate(worker, &state));
    state.graphs = NULL;
    return lode_draw_pack(&state, NULL, reply);
}

/* At first use, since most workers may be in other processes. */
static lode_status equip(const counters *all, counter *it)
{
    if (!it->matcher)
        it->matcher = lode_matcher_new(lode_run_data(all->run), all->run);
    if (!it->growth)
        it->growth = lode_growth_new(all->run);
    return it->matcher && it->growth ? LODE_OK : LODE_NO_MEMORY;
}

/* The graphs that pass the sieve are the paper's s2, so fewer than `floor` settle the matter. */
static lode_status sift(const counters *all, counter *it, const void *key, lode_pattern *pattern)
{
    LODE_TRY(equip(all, it));
    LODE_TRY(lode_pattern_unpack(key, &it->pattern));
    *pattern = lode_draft_view(&it->pattern);
    return lode_sieve_graphs(all->sieve, pattern, &it->possible);
}

lode_status count_pattern(const counters *all, lode_worker *worker, const void *key, uint32_t floor,
                          lode_buffer *reply)
{
    counter *it = &all->each[lode_worker_index(worker)];
    lode_pattern pattern;
    LODE_TRY(sift(all, it, key, &pattern));
    if (it->possible.count < floor)
        return LODE_OK;
    LODE_TRY(
        lode_matcher_set(it->matcher, &pattern, lode_run_goal(all->run)->induced ? LODE_NONE : 0));
    LODE_TRY(lode_match_graphs(it->matcher, it->possible.at, (uint32_t)it->possible.count, floor,
                               &it->graphs));
    return it->graphs.count < floor ? LODE_OK
                                    : reply_with(it, worker, &it->pattern, it->graphs.count, reply);
}

lode_status count_extensions(const counters *all, lode_worker *worker, const void *key,
                             uint32_t floor, lode_buffer *reply)
{
    counter *it = &all->each[lode_worker_index(worker)];
    lode_pattern pattern;
    LODE_TRY(sift(all, it, key, &pattern));
    lode_growth_query query = {.pattern = &pattern,
                               .graphs = it->possible.at,
                               .graph_count = (uint32_t)it->possible.count,
                               .min_support = floor};
    uint32_t count = 0;
    LODE_TRY(lode_growth_search(it->growth, &query, &count));
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *graphs = NULL;
        uint32_t support = 0;
        LODE_TRY(lode_growth_get(it->growth, i, &it->other, &graphs, &support));
        LODE_TRY(reply_with(it, worker, &it->other, support, reply));
    }
    return LODE_OK;
}
