/* A canon: it numbers the vertices one at a time, always taking one with the highest signature. It
 * tries each of those that tie, and keeps the numbering with the least key. A signature owes
 * nothing to the given numbering, so neither does the result. Many like leaves make it slow. */
#include <lode/lode.h>

#include <stdlib.h>

/* One for each thread. */
typedef struct search {
    const lode_pattern *pattern;
    lode_ids trial; /* by vertex: its number, or LODE_NONE */
    lode_buffer key, least_key;
    uint32_t *best;
} search;

/* A hash of the label and the edges. The top bit puts neighbours of numbered vertices first. */
static uint64_t signature(const search *it, uint32_t vertex)
{
    const lode_pattern *pattern = it->pattern;
    uint64_t hash = lode_mix(pattern->labels[vertex]);
    bool is_attached = false;
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        if (edge.from != vertex && edge.to != vertex)
            continue;
        uint64_t other = it->trial.at[edge.from == vertex ? edge.to : edge.from];
        bool comes_in = pattern->directed && edge.to == vertex;
        hash += lode_mix(lode_mix(other * 2 + comes_in + 1) + edge.label);
        is_attached |= other != LODE_NONE;
    }
    return (uint64_t)is_attached << 63 | hash >> 1;
}

static lode_status keep_if_least(search *it)
{
    it->key.count = 0;
    LODE_TRY(lode_pattern_pack(it->pattern, it->trial.at, &it->key));
    bool is_first = it->least_key.count == 0;
    if (!is_first && it->key.count >= it->least_key.count &&
        (it->key.count > it->least_key.count ||
         memcmp(it->key.at, it->least_key.at, it->key.count) >= 0))
        return LODE_OK;
    memcpy(it->best, it->trial.at, it->pattern->vertex_count * sizeof *it->best);
    it->least_key.count = 0;
    lode_buffer_add(&it->least_key, it->key.at, it->key.count);
    return lode_buffer_status(&it->least_key);
}

static lode_status number_from(search *it, uint32_t next)
{
    uint32_t count = it->pattern->vertex_count;
    if (next == count)
        return keep_if_least(it);
    uint64_t highest = 0;
    for (uint32_t v = 0; v < count; v++)
        if (it->trial.at[v] == LODE_NONE && signature(it, v) > highest)
            highest = signature(it, v);
    for (uint32_t v = 0; v < count; v++) {
        if (it->trial.at[v] != LODE_NONE || signature(it, v) != highest)
            continue;
        it->trial.at[v] = next;
        LODE_TRY(number_from(it, next + 1));
        it->trial.at[v] = LODE_NONE;
    }
    return LODE_OK;
}

static lode_status order(void *local, const lode_pattern *pattern, uint32_t *place)
{
    search *it = local;
    it->pattern = pattern;
    it->best = place;
    it->least_key.count = it->trial.count = 0;
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        LODE_TRY(LODE_PUSH(it->trial, LODE_NONE));
    return number_from(it, 0);
}

static void close_search(void *local)
{
    search *it = local;
    free(it->trial.at);
    free(it->key.at);
    free(it->least_key.at);
}

static const lode_canon canon = {.base = {LODE_IS(lode_canon, LODE_CANON), .name = "my-canon",
                                          .help = "the least key among the likeliest numberings",
                                          .local_size = sizeof(search),
                                          .close_local = close_search},
                                 .order = order};

LODE_PLUGIN("my-canon", "1.0", &canon.base);
