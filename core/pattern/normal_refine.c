/* Colour refinement: a cell splits by a hash of what each of its vertices sees. */
#include "normal.h"

#include <stdlib.h>

/* Sums do not depend on the order of the edges. */
static inline void add_surroundings(const lode_pattern *pattern, const uint16_t *restrict own,
                                    uint16_t *restrict sums)
{
    uint32_t turn = pattern->directed ? 8 : 16;
    const lode_edge *edges = pattern->edges;
    for (size_t e = 0, count = pattern->edge_count; e < count; e++) {
        uint32_t weight = edges[e].label * 0xc2b2ae35U + 0x27d4eb2fU;
        weight *= weight;
        size_t from = edges[e].from;
        size_t to = edges[e].to;
        sums[from] = (uint16_t)(sums[from] + own[to] * (weight >> 16 | 1));
        sums[to] = (uint16_t)(sums[to] + own[from] * (weight >> turn | 1));
    }
}

/* A round gives the sum of the new colours, which rises with every split. */
typedef struct round_result {
    uint64_t sum, hash;
} round_result;

/* ---- Few vertices: eight to a vector, and no branch that depends on the pattern's shape ---- */

enum { HASH_BITS = 10, TOP_COLOUR = 62, MOST_BLOCKS = FEW_VERTICES / 8 };

typedef uint16_t block __attribute__((vector_size(16)));
typedef int16_t signed_block __attribute__((vector_size(16)));
typedef uint32_t pair_block __attribute__((vector_size(16)));
typedef uint64_t half_block __attribute__((vector_size(16)));

#define INLINE static inline __attribute__((always_inline))

INLINE block scramble_block(block x)
{
    x = (x + 1) * 0x9e37;
    x = (x ^ x >> 7) * 0x85eb;
    return x ^ x >> 9;
}

/* For each lane of `mine`, minus the number of lanes of `others` that are less. */
INLINE signed_block count_less(signed_block mine, signed_block others)
{
    pair_block pairs = (pair_block)others;
    pair_block swapped = pairs << 16 | pairs >> 16;
    signed_block count = {0};
#pragma GCC unroll 4
    for (int turn = 0; turn < 4; turn++) {
        count += (mine > (signed_block)pairs) + (mine > (signed_block)swapped);
        pairs = (pair_block){pairs[1], pairs[2], pairs[3], pairs[0]};
        swapped = (pair_block){swapped[1], swapped[2], swapped[3], swapped[0]};
    }
    return count;
}

INLINE uint64_t add_lanes(block lanes)
{
    return (((half_block)lanes)[0] + ((half_block)lanes)[1]) * 0x0001000100010001U >> 48;
}

/* A new colour is a count of smaller keys. `seeds` tell at least as much as `colours`. */
INLINE round_result split_few(const lode_pattern *pattern, const block *seeds, block *colours,
                              uint32_t blocks)
{
    block own[MOST_BLOCKS];
    block sums[MOST_BLOCKS];
    block used[MOST_BLOCKS];
    signed_block keys[MOST_BLOCKS];
    for (uint32_t b = 0; b < blocks; b++)
        sums[b] = own[b] = scramble_block(seeds[b]);
    add_surroundings(pattern, (const uint16_t *)own, (uint16_t *)sums);
    block hash = {0};
    for (uint32_t b = 0; b < blocks; b++) {
        int16_t left = (int16_t)(pattern->vertex_count - 8 * b);
        used[b] = (block)((signed_block){0, 1, 2, 3, 4, 5, 6, 7} < left);
        block key = colours[b] << HASH_BITS | sums[b] >> (16 - HASH_BITS) | ~used[b];
        keys[b] = (signed_block)(key ^ 0x8000);
        hash += scramble_block(sums[b]) >> 5 & used[b];
    }
    block sum = {0};
    for (uint32_t b = 0; b < blocks; b++) {
        signed_block less = {0};
        for (uint32_t other = 0; other < blocks; other++)
            less -= count_less(keys[b], keys[other]);
        sum += colours[b] = (block)less & used[b];
    }
    return (round_result){add_lanes(sum), add_lanes(hash)};
}

static uint64_t sum_without_ties(uint64_t count)
{
    return count * (count - 1) / 2;
}

/* `from` holds colours that add up to `sum`, or labels with `sum` 0. */
INLINE round_result refine_blocks(const lode_pattern *pattern, const uint32_t *from, uint64_t sum,
                                  uint32_t *to, uint32_t blocks)
{
    uint32_t count = pattern->vertex_count;
    block seeds[MOST_BLOCKS];
    block colours[MOST_BLOCKS];
    for (uint32_t b = 0; b < blocks; b++)
        seeds[b] = (block){0};
    for (uint32_t v = 0; v < count; v++)
        ((uint16_t *)seeds)[v] = (uint16_t)from[v];
    for (uint32_t b = 0; b < blocks; b++) {
        block high = (block)(seeds[b] > TOP_COLOUR);
        colours[b] = (seeds[b] & ~high) | (high & TOP_COLOUR);
    }
    round_result round = split_few(pattern, seeds, colours, blocks);
    while (round.sum != sum && round.sum != sum_without_ties(count)) {
        sum = round.sum;
        round = split_few(pattern, colours, colours, blocks);
    }
    for (uint32_t v = 0; v < count; v++)
        to[v] = ((const uint16_t *)colours)[v];
    return round;
}

static round_result refine_few(const lode_pattern *pattern, const uint32_t *from, uint64_t sum,
                               uint32_t *to)
{
    if (pattern->vertex_count <= 8)
        return refine_blocks(pattern, from, sum, to, 1);
    if (pattern->vertex_count <= 16)
        return refine_blocks(pattern, from, sum, to, 2);
    return refine_blocks(pattern, from, sum, to, (pattern->vertex_count + 7) / 8);
}

/* ---- Any number of vertices ---- */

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
    uint16_t *own = labeller->hashes.at;
    uint16_t *sums = own + count;
    uint64_t *codes = labeller->codes.at;
    round_result result = {0};
    for (uint32_t v = 0; v < count; v++) {
        sums[v] = own[v] = (uint16_t)lode_mix(colours[v] + 1);
        ends[v] = v;
    }
    add_surroundings(labeller->pattern, own, sums);
    for (uint32_t v = 0; v < count; v++) {
        codes[ends[colours[v]]++] = (uint64_t)sums[v] << 32 | v;
        result.hash += (uint64_t)sums[v] * sums[v] * sums[v];
    }
    for (uint32_t start = 0; start < count; start = ends[start])
        result.sum += split_cell(codes, start, ends[start], colours);
    return result;
}

static round_result refine_many(lode_labeller *labeller, uint32_t *colours, uint64_t sum)
{
    round_result round = split_many(labeller, colours);
    while (round.sum != sum && round.sum != sum_without_ties(labeller->pattern->vertex_count)) {
        sum = round.sum;
        round = split_many(labeller, colours);
    }
    return round;
}

bool normal_first_colours(lode_labeller *labeller, uint32_t *colours)
{
    const lode_pattern *pattern = labeller->pattern;
    uint32_t count = pattern->vertex_count;
    if (count <= FEW_VERTICES)
        return refine_few(pattern, pattern->labels, 0, colours).sum == sum_without_ties(count);
    for (uint32_t v = 0; v < count; v++)
        labeller->codes.at[v] = (uint64_t)pattern->labels[v] << 32 | v;
    uint64_t sum = split_cell(labeller->codes.at, 0, count, colours);
    return refine_many(labeller, colours, sum).sum == sum_without_ties(count);
}

bool normal_refine(lode_labeller *labeller, uint32_t *colours, uint64_t *hash)
{
    uint32_t count = labeller->pattern->vertex_count;
    uint64_t sum = 0;
    for (uint32_t v = 0; v < count; v++)
        sum += colours[v];
    round_result round = count <= FEW_VERTICES
                             ? refine_few(labeller->pattern, colours, sum, colours)
                             : refine_many(labeller, colours, sum);
    *hash = round.hash;
    return round.sum == sum_without_ties(count);
}
