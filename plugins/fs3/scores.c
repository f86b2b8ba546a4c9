/* The paper's two scores. Both come from the pattern's edges alone, and bound its support. */
#include "fs3.h"

#include <lode/sieve.h>

#include <stdlib.h>

/* With more graphs than this, remembering s2 for each set of edge types beats counting. */
enum { FEW_GRAPHS = 1024 };

#define CACHE_BYTES ((size_t)16 << 20)

typedef struct edge_scores {
    const lode_run *run;
    uint32_t graph_count;
    const lode_edge_types *types;
    const lode_sieve *sieve;
} edge_scores;

typedef struct scratch {
    const edge_scores *shared;
    lode_ids types;
    lode_table sets;
    lode_ids counts; /* by set */
} scratch;

static lode_status open_scores(void *self, lode_run *run)
{
    edge_scores *it = self;
    it->run = run;
    it->graph_count = lode_run_data(run)->graph_count;
    it->types = lode_data_edge_types(lode_run_data(run));
    it->sieve = lode_data_sieve(lode_run_data(run));
    return it->types && it->sieve ? LODE_OK : LODE_NO_MEMORY;
}

static lode_status open_scratch(void *local, const void *self, lode_worker *worker)
{
    (void)worker;
    ((scratch *)local)->shared = self;
    return LODE_OK;
}

static void close_scratch(void *local)
{
    scratch *it = local;
    free(it->types.at);
    free(it->counts.at);
    lode_table_free(&it->sets);
}

static lode_status find_types(scratch *it, const lode_pattern *pattern)
{
    LODE_TRY(LODE_RESERVE(it->types, pattern->edge_count + 1));
    lode_edge_types_of(it->shared->types, pattern, it->types.at);
    it->types.count = pattern->edge_count;
    return LODE_OK;
}

static lode_status evaluate_s1(void *local, lode_state *state)
{
    scratch *it = local;
    LODE_TRY(find_types(it, &state->pattern));
    uint64_t sum = 0;
    for (size_t e = 0; e < it->types.count; e++)
        sum += it->types.at[e] == LODE_NONE ? 0 : it->shared->types->at[it->types.at[e]].support;
    state->score =
        it->types.count ? (double)sum / (double)it->types.count : it->shared->graph_count;
    return LODE_OK;
}

static void sort_distinct(lode_ids *ids)
{
    size_t count = 0;
    for (size_t e = 0; e < ids->count; e++) {
        uint32_t id = ids->at[e];
        size_t i = 0;
        while (i < count && ids->at[i] < id)
            i++;
        if (i < count && ids->at[i] == id)
            continue;
        for (size_t j = count++; j > i; j--)
            ids->at[j] = ids->at[j - 1];
        ids->at[i] = id;
    }
    ids->count = count;
}

static lode_status evaluate_s2(void *local, lode_state *state)
{
    scratch *it = local;
    const edge_scores *shared = it->shared;
    LODE_TRY(find_types(it, &state->pattern));
    if (shared->graph_count <= FEW_GRAPHS) {
        state->score = lode_sieve_count(shared->sieve, it->types.at, it->types.count);
        return LODE_OK;
    }
    sort_distinct(&it->types);
    uint32_t id = 0;
    LODE_TRY(lode_table_add(&it->sets, it->types.at, it->types.count * sizeof(uint32_t), &id));
    if (id < it->counts.count) {
        state->score = it->counts.at[id];
        return LODE_OK;
    }
    LODE_TRY(LODE_PUSH(it->counts, lode_sieve_count(shared->sieve, it->types.at, it->types.count)));
    state->score = it->counts.at[id];
    if (lode_table_memory(&it->sets) > lode_cache_budget(shared->run, CACHE_BYTES)) {
        lode_table_clear(&it->sets);
        it->counts.count = 0;
    }
    return LODE_OK;
}

#define EDGE_SCORE                                                                           \
    LODE_IS(lode_score, LODE_SCORE), .needs = LODE_GRAPHS, .self_size = sizeof(edge_scores), \
                                     .local_size = sizeof(scratch), .open = open_scores,     \
                                     .open_local = open_scratch, .close_local = close_scratch

const lode_score s1_score = {
    .base = {EDGE_SCORE, .name = "s1", .help = "the mean support of the pattern's edges"},
    .evaluate = evaluate_s1};

const lode_score s2_score = {.base = {EDGE_SCORE, .name = "s2",
                                      .help = "how many graphs hold all of the pattern's edges",
                                      .offers = LODE_ANTI_MONOTONE},
                             .evaluate = evaluate_s2};
