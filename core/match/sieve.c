/* A common edge type has its graphs as a bit set. A rare one has only its list, which is then the
 * shorter way to the answer; so memory stays in proportion to the input. */
#include "../data/store.h"

#include <stdatomic.h>
#include <stdlib.h>

/* A bit set may take this many words for each graph in it. */
enum { WORDS_PER_MEMBER = 4 };

struct lode_sieve {
    const lode_edge_types *types;
    uint32_t graph_count;
    size_t words;
    /* By type plus 1, so that LODE_NONE has a place; NULL where it is rare. */
    const uint64_t **bits;
    uint64_t *storage;
    bool has_popcount;
};

static bool is_common(const lode_sieve *sieve, uint32_t type)
{
    return sieve->words <= (size_t)WORDS_PER_MEMBER * sieve->types->at[type].support;
}

static lode_sieve *sieve_new(const lode_edge_types *types, uint32_t graph_count)
{
    lode_sieve *sieve = calloc(1, sizeof *sieve);
    if (!sieve)
        return NULL;
    *sieve = (lode_sieve){
        .types = types, .graph_count = graph_count, .words = graph_count / 128 * 2 + 2};
#ifdef __x86_64__
    sieve->has_popcount = __builtin_cpu_supports("popcnt");
#endif
    size_t common = 0;
    for (uint32_t t = 0; t < types->count; t++)
        common += is_common(sieve, t);
    sieve->bits = calloc(types->count + (size_t)1, sizeof *sieve->bits);
    uint64_t *next = sieve->storage = calloc(common * sieve->words + 1, sizeof *next);
    if (!sieve->bits || !next) {
        sieve_free(sieve);
        return NULL;
    }
    for (uint32_t t = 0; t < types->count; t++) {
        if (!is_common(sieve, t))
            continue;
        for (uint32_t i = 0; i < types->at[t].support; i++)
            next[types->at[t].graphs[i] / 64] |= (uint64_t)1 << types->at[t].graphs[i] % 64;
        sieve->bits[t + 1] = next;
        next += sieve->words;
    }
    return sieve;
}

void sieve_free(lode_sieve *sieve)
{
    if (!sieve)
        return;
    free(sieve->bits);
    free(sieve->storage);
    free(sieve);
}

const lode_sieve *lode_data_sieve(const lode_data *data)
{
    data_store *store = (data_store *)data;
    lode_sieve *kept = store->sieve;
    if (kept)
        return kept;
    const lode_edge_types *types = lode_data_edge_types(data);
    lode_sieve *made = types ? sieve_new(types, data->graph_count) : NULL;
    if (made && atomic_compare_exchange_strong(&store->sieve, &kept, made))
        return made;
    sieve_free(made);
    return kept;
}

static bool holds(const lode_sieve *sieve, uint32_t type, uint32_t graph)
{
    if (sieve->bits[type + 1])
        return sieve->bits[type + 1][graph / 64] >> graph % 64 & 1;
    const uint32_t *low = sieve->types->at[type].graphs;
    for (uint32_t count = sieve->types->at[type].support; count > 1; count -= count / 2)
        low += low[count / 2] <= graph ? count / 2 : 0;
    return *low == graph;
}

/* `graphs` may be NULL. */
static uint32_t sift_list(const lode_sieve *sieve, const uint32_t *types, size_t count,
                          uint32_t *graphs)
{
    for (size_t i = 0; i < count; i++)
        if (types[i] == LODE_NONE)
            return 0;
    const lode_edge_type *rarest = &sieve->types->at[types[0]];
    for (size_t i = 1; i < count; i++)
        if (sieve->types->at[types[i]].support < rarest->support)
            rarest = &sieve->types->at[types[i]];
    uint32_t found = 0;
    for (uint32_t g = 0; g < rarest->support; g++) {
        size_t i = 0;
        while (i < count && holds(sieve, types[i], rarest->graphs[g]))
            i++;
        if (graphs)
            graphs[found] = rarest->graphs[g];
        found += i == count;
    }
    return found;
}

typedef uint64_t pair __attribute__((vector_size(16), aligned(8), may_alias));

/* Gives LODE_NONE if a type has no bit set. */
__attribute__((always_inline)) static inline uint32_t
sift_bits(const lode_sieve *sieve, const uint32_t *types, size_t count, uint32_t *graphs)
{
    uint32_t found = 0;
    for (size_t w = 0; w < sieve->words; w += 2) {
        pair words = {UINT64_MAX, UINT64_MAX};
        for (size_t i = 0; i < count; i++) {
            const uint64_t *bits = sieve->bits[types[i] + 1];
            if (!bits)
                return LODE_NONE;
            words &= *(const pair *)(bits + w);
        }
        if (!graphs)
            found += (uint32_t)(__builtin_popcountll(words[0]) + __builtin_popcountll(words[1]));
        for (size_t half = 0; graphs && half < 2; half++)
            for (uint64_t word = words[half]; word; word &= word - 1)
                graphs[found++] = (uint32_t)((w + half) * 64) + (uint32_t)__builtin_ctzll(word);
    }
    return found;
}

#ifdef __x86_64__
__attribute__((target("popcnt")))
#endif
static uint32_t
count_with_popcount(const lode_sieve *sieve, const uint32_t *types, size_t count)
{
    return sift_bits(sieve, types, count, NULL);
}

static uint32_t sift(const lode_sieve *sieve, const uint32_t *types, size_t count, uint32_t *graphs)
{
    if (!count) {
        for (uint32_t g = 0; graphs && g < sieve->graph_count; g++)
            graphs[g] = g;
        return sieve->graph_count;
    }
    uint32_t found = !graphs && sieve->has_popcount ? count_with_popcount(sieve, types, count)
                                                    : sift_bits(sieve, types, count, graphs);
    return found != LODE_NONE ? found : sift_list(sieve, types, count, graphs);
}

uint32_t lode_sieve_count(const lode_sieve *sieve, const uint32_t *types, size_t count)
{
    return sift(sieve, types, count, NULL);
}

lode_status lode_sieve_graphs(const lode_sieve *sieve, const lode_pattern *pattern,
                              lode_ids *graphs)
{
    /* The types lie in the room after the graphs. */
    LODE_TRY(LODE_RESERVE(*graphs, sieve->graph_count + (size_t)pattern->edge_count + 2));
    uint32_t *types = graphs->at + sieve->graph_count + 1;
    lode_edge_types_of(sieve->types, pattern, types);
    size_t distinct = 0;
    for (size_t e = 0; e < pattern->edge_count; e++) {
        size_t i = 0;
        while (i < distinct && types[i] != types[e])
            i++;
        types[i] = types[e];
        distinct += i == distinct;
    }
    graphs->count = sift(sieve, types, distinct, graphs->at);
    return LODE_OK;
}
