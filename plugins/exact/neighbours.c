#include "neighbours.h"

#include <stdlib.h>

#define CACHE_BYTES ((size_t)256 << 20)

lode_status walker_open(walker *it, const graph_index *index, lode_worker *worker)
{
    it->worker = worker;
    it->run = lode_worker_run(worker);
    it->index = index;
    it->sieve = lode_data_sieve(index->data);
    it->threshold = lode_least_count(lode_threshold(it->run));
    it->has_vertices = lode_run_goal(it->run)->induced || lode_run_goal(it->run)->min_edges == 0;
    it->matcher = lode_matcher_new(index->data, it->run);
    it->growth = lode_growth_new(it->run);
    return it->sieve && it->matcher && it->growth ? LODE_OK : LODE_NO_MEMORY;
}

void walker_close(walker *it)
{
    free(it->name.at);
    lode_draft_free(&it->pattern);
    free(it->graphs.at);
    lode_table_free(&it->known);
    free(it->spans.at);
    free(it->lists.at);
    lode_table_free(&it->found);
    lode_table_free(&it->normal);
    free(it->order.at);
    free(it->matched.at);
    lode_draft_free(&it->other);
    free(it->key.at);
    lode_matcher_free(it->matcher);
    lode_growth_free(it->growth);
}

lode_status walker_load(walker *it, const void *name, size_t size)
{
    it->name.count = 0;
    lode_buffer_add(&it->name, name, size);
    it->is_listed = it->is_counted = false;
    LODE_TRY(lode_buffer_status(&it->name));
    return lode_pattern_unpack(name, &it->pattern);
}

lode_status walker_start(walker *it)
{
    it->key.count = 0;
    LODE_TRY(
        lode_pattern_pack(&(lode_pattern){.directed = it->index->data->directed}, NULL, &it->key));
    return walker_load(it, it->key.at, it->key.count);
}

/* ---- A pattern's graphs ---- */

static lode_status remember(walker *it, const lode_buffer *key, const uint32_t *graphs,
                            size_t count, bool grows)
{
    size_t used = lode_table_memory(&it->known) + it->spans.count * sizeof(span) +
                  it->lists.count * sizeof(uint32_t);
    if (used > lode_cache_budget(it->run, CACHE_BYTES)) {
        lode_table_clear(&it->known);
        it->spans.count = it->lists.count = 0;
    }
    uint32_t id = 0;
    LODE_TRY(LODE_RESERVE(it->lists, it->lists.count + count + 1));
    LODE_TRY(lode_table_add(&it->known, key->at, key->count, &id));
    if (id < it->spans.count) {
        it->spans.at[id].grows |= grows;
        return LODE_OK;
    }
    LODE_TRY(LODE_PUSH(it->spans, (span){it->lists.count, (uint32_t)count, grows}));
    memcpy(it->lists.at + it->lists.count, graphs, count * sizeof *graphs);
    it->lists.count += count;
    return LODE_OK;
}

static lode_status list_graphs(walker *it)
{
    if (it->is_listed)
        return LODE_OK;
    uint32_t id = lode_table_find(&it->known, it->name.at, it->name.count);
    if (id == LODE_NONE) {
        lode_pattern pattern = lode_draft_view(&it->pattern);
        LODE_TRY(lode_sieve_graphs(it->sieve, &pattern, &it->graphs));
        it->is_counted = pattern.vertex_count == 0;
    } else {
        span list = it->spans.at[id];
        LODE_TRY(LODE_RESERVE(it->graphs, list.count + 1));
        memcpy(it->graphs.at, it->lists.at + list.start, list.count * sizeof(uint32_t));
        it->graphs.count = list.count;
        it->is_counted = true;
    }
    it->is_listed = true;
    return LODE_OK;
}

static lode_status count_graphs(walker *it)
{
    LODE_TRY(list_graphs(it));
    if (it->is_counted)
        return LODE_OK;
    lode_pattern pattern = lode_draft_view(&it->pattern);
    LODE_TRY(
        lode_matcher_set(it->matcher, &pattern, lode_run_goal(it->run)->induced ? LODE_NONE : 0));
    LODE_TRY(
        lode_match_graphs(it->matcher, it->graphs.at, (uint32_t)it->graphs.count, 0, &it->matched));
    it->is_listed = false;
    LODE_TRY(remember(it, &it->name, it->matched.at, it->matched.count, false));
    return list_graphs(it);
}

lode_status walker_look(walker *it, bool with_graphs, lode_state *state)
{
    LODE_TRY(count_graphs(it));
    state->pattern = lode_draft_view(&it->pattern);
    state->support = (double)it->graphs.count;
    state->support_is = LODE_EXACT;
    state->graphs = with_graphs ? it->graphs.at : NULL;
    state->graph_count = with_graphs ? (uint32_t)it->graphs.count : 0;
    return LODE_OK;
}

/* ---- Neighbours ---- */

/* Leaves the pattern's name in `key`. */
static lode_status add_neighbour(walker *it, const lode_pattern *pattern)
{
    uint32_t id = 0;
    it->key.count = 0;
    LODE_TRY(lode_normal_key(it->worker, pattern, &it->key));
    LODE_TRY(lode_table_add(&it->normal, it->key.at, it->key.count, &id));
    it->key.count = 0;
    LODE_TRY(lode_canonical_key(it->worker, pattern, &it->key));
    return lode_table_add(&it->found, it->key.at, it->key.count, &id);
}

static lode_status add_first_steps(walker *it)
{
    const graph_index *index = it->index;
    bool directed = index->data->directed;
    for (uint32_t label = 0; it->has_vertices && label < index->data->vertex_label_count; label++)
        if (index->label_support[label] >= it->threshold)
            LODE_TRY(add_neighbour(it, &(lode_pattern){1, 0, &label, NULL, directed}));
    for (uint32_t t = 0; !it->has_vertices && t < index->edges->count; t++) {
        const lode_edge_type *type = &index->edges->at[t];
        lode_pattern edge = {2, 1, (uint32_t[]){type->from_label, type->to_label},
                             &(lode_edge){0, 1, type->label}, directed};
        if (type->support >= it->threshold)
            LODE_TRY(add_neighbour(it, &edge));
    }
    return LODE_OK;
}

static lode_status grow(walker *it, uint32_t support, bool first_only, uint32_t *count)
{
    LODE_TRY(list_graphs(it));
    lode_pattern pattern = lode_draft_view(&it->pattern);
    lode_growth_query query = {&pattern, it->graphs.at, (uint32_t)it->graphs.count, support,
                               .first_only = first_only};
    return lode_growth_search(it->growth, &query, count);
}

static lode_status add_larger(walker *it)
{
    uint32_t count = 0;
    LODE_TRY(grow(it, it->threshold, false, &count));
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t *graphs = NULL;
        uint32_t support = 0;
        LODE_TRY(lode_growth_get(it->growth, i, &it->other, &graphs, &support));
        lode_pattern larger = lode_draft_view(&it->other);
        LODE_TRY(add_neighbour(it, &larger));
        LODE_TRY(remember(it, &it->key, graphs, support, lode_growth_goes_on(it->growth, i)));
    }
    return LODE_OK;
}

static lode_status add_smaller(walker *it)
{
    lode_pattern pattern = lode_draft_view(&it->pattern);
    bool by_vertex =
        lode_run_goal(it->run)->induced || (it->has_vertices && pattern.edge_count < 2);
    for (uint32_t i = 0; i < (by_vertex ? pattern.vertex_count : pattern.edge_count); i++) {
        bool connected = false;
        LODE_TRY(by_vertex ? lode_draft_without_vertex(&it->other, &pattern, i, &connected)
                           : lode_draft_without_edge(&it->other, &pattern, i, &connected));
        lode_pattern smaller = lode_draft_view(&it->other);
        if (connected)
            LODE_TRY(add_neighbour(it, &smaller));
    }
    return LODE_OK;
}

static int by_key(const void *left, const void *right, void *table)
{
    uint32_t a = *(const uint32_t *)left;
    uint32_t b = *(const uint32_t *)right;
    size_t a_size = lode_table_key_size(table, a);
    size_t b_size = lode_table_key_size(table, b);
    if (a_size != b_size)
        return a_size < b_size ? -1 : 1;
    return memcmp(lode_table_key(table, a), lode_table_key(table, b), a_size);
}

lode_status walker_neighbours(walker *it, lode_way way, lode_table *names)
{
    lode_table_clear(&it->found);
    lode_table_clear(&it->normal);
    if (way == LODE_DOWN)
        LODE_TRY(add_smaller(it));
    else
        LODE_TRY(it->pattern.labels.count ? add_larger(it) : add_first_steps(it));
    uint32_t count = it->found.count;
    if (count != it->normal.count)
        return lode_fail(lode_worker_run(it->worker), LODE_FAILED,
                         "run.canon numbered one pattern in two ways, so it is not canonical");
    LODE_TRY(LODE_RESERVE(it->order, count + (size_t)1));
    for (uint32_t i = 0; i < count; i++)
        it->order.at[i] = i;
    qsort_r(it->order.at, count, sizeof(uint32_t), by_key, &it->normal);
    for (uint32_t i = 0, id = 0; i < count; i++)
        LODE_TRY(lode_table_add(names, lode_table_key(&it->found, it->order.at[i]),
                                lode_table_key_size(&it->found, it->order.at[i]), &id));
    return LODE_OK;
}

lode_status walker_can_grow(walker *it, uint32_t support, bool *answer)
{
    uint32_t id = lode_table_find(&it->known, it->name.at, it->name.count);
    uint32_t count = 0;
    if (id != LODE_NONE && it->spans.at[id].grows && support <= it->threshold) {
        count = 1;
    } else if (it->pattern.labels.count) {
        LODE_TRY(grow(it, support, true, &count));
    } else {
        lode_table_clear(&it->found);
        LODE_TRY(add_first_steps(it));
        count = it->found.count;
    }
    *answer = count > 0;
    return LODE_OK;
}
