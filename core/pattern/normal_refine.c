/* Colour refinement: a cell splits by a hash of what each of its vertices sees. */
#include "normal.h"

#include <stdlib.h>

enum { HASH_BITS = 21, TOP_COLOUR = 1023 };

static inline uint32_t scramble(uint32_t x)
{
    x = (x + 1) * 0x9e3779b1U;
    x = (x ^ x >> 15) * 0x85ebca6bU;
    return x ^ x >> 13;
}

/* Sums do not depend on the order of the edges. */
static inline void hash_surroundings(const lode_pattern *pattern, const uint32_t *colours,
                                     uint32_t *restrict own, uint32_t *restrict sums)
{
    for (uint32_t v = 0; v < pattern->vertex_count; v++)
        sums[v] = own[v] = scramble(colours[v]);
    uint32_t turn = pattern->directed ? 16 : 0;
    for (uint32_t e = 0; e < pattern->edge_count; e++) {
        lode_edge edge = pattern->edges[e];
        uint32_t forward = (edge.label + 1) * 0xc2b2ae35U;
        forward ^= forward >> 14;
        uint32_t backward = forward << turn | forward >> (-turn & 31);
        sums[edge.from] += own[edge.to] * forward;
        sums[edge.to] += own[edge.from] * backward;
    }
}

/* A round gives the sum of the new colours, which rises with every split. */
typedef struct round_result {
    uint64_t sum, hash;
} round_result;

/* No branch depends on the pattern: a new colour is a count of smaller keys. */
static inline round_result split_few(const lode_pattern *pattern, const uint32_t *before,
                                     uint32_t *after)
{
    typedef int32_t four __attribute__((vector_size(16), may_alias));
    uint32_t count = pattern->vertex_count;
    uint32_t own[FEW_VERTICES];
    uint32_t sums[FEW_VERTICES];
    _Alignas(four) int32_t keys[FEW_VERTICES + 8];
    _Alignas(four) int32_t ranks[FEW_VERTICES];
    round_result result = {0};
    hash_surroundings(pattern, before, own, sums);
    memset(keys + (count & ~7U), 0, 8 * sizeof *keys);
    for (uint32_t v = 0; v < count; v++) {
        uint32_t colour = before[v] < TOP_COLOUR ? before[v] : TOP_COLOUR;
        keys[v] = (int32_t)(colour << HASH_BITS | sums[v] >> (32 - HASH_BITS));
        result.hash += (uint64_t)sums[v] * sums[v];
    }
    for (uint32_t v = 0; v < count; v += 8) {
        const four *mine = (const four *)(keys + v);
        four low = {0};
        four high = {0};
        for (uint32_t other = 0; other < count; other++) {
            low -= mine[0] > keys[other];
            high -= mine[1] > keys[other];
        }
        *(four *)(ranks + v) = low;
        *(four *)(ranks + v + 4) = high;
    }
    for (uint32_t v = 0; v < count; v++)
        result.sum += after[v] = (uint32_t)ranks[v];
    return result;
}

static int compare_codes(const void *left, const void *right)
{
    uint64_t a = *(const uint64_t *)left;
    uint64_t b = *(const uint64_t *)right;
    return (a > b) - (a < b);
}

/* A code is a value above its vertex. Colours the cell that begins at `start` by value. */
static uint64_t split_cell(uint64_t *codes, uint32_t start, uint32_t end, uint32_t *colours)
{
    uint32_t same = start + 1;
    while (same < end && codes[same] >> 32 == codes[start] >> 32)
        same++;
    if (same < end)
        qsort(codes + start, end - start, sizeof *codes, compare_codes);
    uint64_t sum = 0;
    uint32_t colour = start;
    for (uint32_t i = start; i < end; i++) {
        if (codes[i] >> 32 != codes[colour] >> 32)
            colour = i;
        sum += colours[(uint32_t)codes[i]] = colour;
    }
    return sum;
}

static round_result split_many(lode_labeller *labeller, uint32_t *colours)
{
    uint32_t count = labeller->pattern->vertex_count;
    uint32_t *ends = labeller->scratch.at;
    uint32_t *sums = ends + count;
    uint64_t *codes = labeller->codes.at;
    round_result result = {0};
    hash_surroundings(labeller->pattern, colours, ends, sums);
    for (uint32_t v = 0; v < count; v++)
        ends[v] = v;
    for (uint32_t v = 0; v < count; v++) {
        codes[ends[colours[v]]++] = (uint64_t)sums[v] << 32 | v;
        result.hash += (uint64_t)sums[v] * sums[v];
    }
    for (uint32_t start = 0; start < count; start = ends[start])
        result.sum += split_cell(codes, start, ends[start], colours);
    return result;
}

static uint64_t sum_without_ties(uint64_t count)
{
    return count * (count - 1) / 2;
}

bool normal_first_colours(lode_labeller *labeller, uint32_t *colours)
{
    const lode_pattern *pattern = labeller->pattern;
    uint32_t count = pattern->vertex_count;
    if (count <= FEW_VERTICES)
        return split_few(pattern, pattern->labels, colours).sum == sum_without_ties(count);
    for (uint32_t v = 0; v < count; v++)
        labeller->codes.at[v] = (uint64_t)pattern->labels[v] << 32 | v;
    return split_cell(labeller->codes.at, 0, count, colours) == sum_without_ties(count);
}

uint64_t normal_refine(lode_labeller *labeller, uint32_t *colours)
{
    uint32_t count = labeller->pattern->vertex_count;
    uint64_t sum = 0;
    for (uint32_t v = 0; v < count; v++)
        sum += colours[v];
    for (;;) {
        round_result round = count <= FEW_VERTICES ? split_few(labeller->pattern, colours, colours)
                                                   : split_many(labeller, colours);
        if (round.sum == sum || round.sum == sum_without_ties(count))
            return round.hash;
        sum = round.sum;
    }
}
