/* Swaps by bit sets, for up to 16 seats in a graph of up to 256 vertices. One vector lane stands
 * for each seat that might be given up, so the pieces left by all of them are found at once. */
#include "subgraph.h"

#define UNROLLED _Pragma("GCC unroll 16")
#define KERNEL __attribute__((always_inline)) static inline

typedef int16_t lanes __attribute__((vector_size(2 * FAST_SEATS)));
typedef uint16_t bits __attribute__((vector_size(2 * FAST_SEATS)));
typedef uint64_t lane_words __attribute__((vector_size(2 * FAST_SEATS)));

KERNEL bool any_lane(const lanes *value)
{
    lane_words words = (lane_words)*value;
    return (words[0] | words[1] | words[2] | words[3]) != 0;
}

KERNEL void sweep(const subgraph *it, uint32_t seats, const lanes *rest, lanes *reached)
{
    UNROLLED
    for (uint32_t seat = 0; seat < seats; seat++) {
        lanes has_seat = (lanes)((bits)*reached << (15 - seat)) >> 15;
        *reached |= has_seat & (*rest & (int16_t)it->near[seat]);
    }
}

/* In each lane, takes the piece that holds the lowest seat out of `rest`. */
KERNEL void take_pieces(const subgraph *it, uint32_t seats, lanes *rest, lanes *pieces)
{

    lanes reached = *rest & (lanes)(-(bits)*rest);
    lanes growing;
    sweep(it, seats, rest, &reached);
    do {
        lanes before = reached;
        sweep(it, seats, rest, &reached);
        growing = (reached != before) & (reached != *rest);
    } while (any_lane(&growing));
    *pieces = reached;
    *rest ^= reached;
}

/* The vertices beside any set of seats, from a table for each four seats. */
typedef struct halos {
    uint64_t of[FAST_SEATS / 4][16][FAST_WORDS];
} halos;

KERNEL void fill_halos(const site *at, const subgraph *it, uint32_t seats, uint32_t words,
                       halos *table)
{
    UNROLLED
    for (uint32_t seat = 0; seat < seats; seat++) {
        uint64_t(*of)[FAST_WORDS] = table->of[seat / 4];
        const uint64_t *row = at->rows + (size_t)it->vertices[seat] * words;
        uint32_t bit = 1U << seat % 4;
        if (bit == 1)
            memset(of[0], 0, words * sizeof *row);
        UNROLLED
        for (uint32_t subset = 0; subset < bit; subset++)
            for (uint32_t w = 0; w < words; w++)
                of[bit + subset][w] = of[subset][w] | row[w];
    }
}

KERNEL void count_swaps(const site *at, subgraph *it, const uint32_t seats, const uint32_t words)
{
    halos table;

    uint64_t outside[FAST_WORDS] = {UINT64_MAX, UINT64_MAX, UINT64_MAX, UINT64_MAX};
    fill_halos(at, it, seats, words, &table);
    UNROLLED
    for (uint32_t seat = 0; seat < seats; seat++) {
        outside[it->vertices[seat] / 64] ^= (uint64_t)1 << it->vertices[seat] % 64;
    }
    UNROLLED
    for (uint32_t seat = 0; seat < seats; seat++)
        memcpy(it->entrants[seat], outside, words * sizeof *outside);

    const lanes own = {1,   2,   4,    8,    16,   32,   64,    128,
                       256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
    int16_t all = (int16_t)all_seats(seats);
    lanes rest = (own ^ all) & ((own & all) != 0);
    do {
        lanes pieces;
        take_pieces(it, seats, &rest, &pieces);
        UNROLLED
        for (uint32_t seat = 0; seat < seats; seat++) {
            uint32_t piece = (uint16_t)pieces[seat];
            for (uint32_t w = 0; w < words; w++) {
                uint64_t beside = -(uint64_t)(piece == 0);
                UNROLLED
                for (uint32_t group = 0; group * 4 < seats; group++)
                    beside |= table.of[group][piece >> group * 4 & 15][w];
                it->entrants[seat][w] &= beside;
            }
        }
    } while (any_lane(&rest));

    uint64_t total = 0;
    UNROLLED
    for (uint32_t seat = 0; seat < seats; seat++) {
        it->swaps_before[seat] = total;
        for (uint32_t w = 0; w < words; w++)
            total += (uint64_t)__builtin_popcountll(it->entrants[seat][w]);
    }
    it->swaps_before[seats] = total;
}

/* A copy for each of the usual sizes has no loops left. */
KERNEL void count_any_size(const site *at, subgraph *it, const uint32_t words)
{
    switch (at->seats) {
    case 5:
        count_swaps(at, it, 5, words);
        break;
    case 6:
        count_swaps(at, it, 6, words);
        break;
    case 7:
        count_swaps(at, it, 7, words);
        break;
    case 8:
        count_swaps(at, it, 8, words);
        break;
    case 9:
        count_swaps(at, it, 9, words);
        break;
    case 10:
        count_swaps(at, it, 10, words);
        break;
    default:
        count_swaps(at, it, at->seats, words);
    }
}

KERNEL void count_any_width(const site *at, subgraph *it)
{
    if (at->words == 2)
        count_any_size(at, it, 2);
    else
        count_swaps(at, it, at->seats, FAST_WORDS);
}

#ifdef __x86_64__
#include <immintrin.h>

__attribute__((target("avx2,bmi,bmi2,popcnt"))) static void count_with_avx2(const site *at,
                                                                            subgraph *it)
{
    count_any_width(at, it);
}

__attribute__((target("bmi,bmi2,popcnt"))) static uint32_t
pick_with_bmi2(const uint64_t *set, uint32_t words, uint64_t rank)
{
    uint32_t word = 0;
    for (uint32_t w = 0; w + 1 < words; w++) {
        uint64_t count = (uint64_t)__builtin_popcountll(set[w]);
        bool beyond = (word == w) & (rank >= count);
        word += beyond;
        rank -= count & -(uint64_t)beyond;
    }
    return word * 64 + (uint32_t)__builtin_ctzll(_pdep_u64((uint64_t)1 << rank, set[word]));
}
#endif

void swaps_count_fast(const site *at, subgraph *it)
{
#ifdef __x86_64__
    if (at->has_avx2) {
        count_with_avx2(at, it);
        return;
    }
#endif
    count_swaps(at, it, at->seats, at->words);
}

swap swaps_pick_fast(const site *at, const subgraph *it, uint32_t seat, uint64_t rank)
{
#ifdef __x86_64__
    if (at->has_avx2)
        return (swap){seat, pick_with_bmi2(it->entrants[seat], at->words, rank)};
#endif
    for (uint32_t w = 0;; w++)
        for (uint64_t word = it->entrants[seat][w]; word; word &= word - 1)
            if (rank-- == 0)
                return (swap){seat, w * 64 + (uint32_t)__builtin_ctzll(word)};
}
