/* Swaps by bit sets, for up to 16 seats in a graph of up to 256 vertices. One vector lane stands
 * for each seat that might be given up, so the pieces left by all of them are found at once. */
#include "subgraph.h"

#define KERNEL __attribute__((always_inline)) static inline

typedef int16_t lanes __attribute__((vector_size(2 * FAST_SEATS)));
typedef uint64_t lane_words __attribute__((vector_size(2 * FAST_SEATS)));

KERNEL bool any_lane(const lanes *value)
{
    lane_words words = (lane_words)*value;
    return (words[0] | words[1] | words[2] | words[3]) != 0;
}

/* In each lane, takes the piece that holds the lowest seat out of `rest`. */
KERNEL void take_pieces(const subgraph *it, uint32_t seats, lanes *rest, lanes *pieces)
{
    typedef uint16_t bits __attribute__((vector_size(2 * FAST_SEATS)));
    lanes reached = *rest & (lanes)(-(bits)*rest);
    for (lanes grown = reached; any_lane(&grown);) {
        lanes before = reached;
        /* Two sweeps nearly always suffice, and a third test costs less than a missed branch. */
        for (int sweep = 0; sweep < 2; sweep++) {
            before = reached;
            for (uint32_t seat = 0; seat < seats; seat++) {
                int16_t bit = (int16_t)(1 << seat);
                reached |= ((reached & bit) == bit) & *rest & (int16_t)it->near[seat];
            }
        }
        grown = (reached != before) & (reached != *rest);
    }
    *pieces = reached;
    *rest ^= reached;
}

KERNEL void count_swaps(const site *at, subgraph *it, const uint32_t words)
{
    uint32_t seats = at->seats;
    uint64_t once[FAST_WORDS] = {0};
    uint64_t twice[FAST_WORDS] = {0};
    uint64_t seated[FAST_WORDS] = {0};
    const uint64_t *rows[FAST_SEATS];
    for (uint32_t seat = 0; seat < seats; seat++) {
        uint32_t vertex = it->vertices[seat];
        rows[seat] = at->rows + (size_t)vertex * words;
        for (uint32_t w = 0; w < words; w++) {
            twice[w] |= once[w] & rows[seat][w];
            once[w] |= rows[seat][w];
            seated[w] |= (uint64_t)(vertex / 64 == w) << vertex % 64;
        }
    }
    /* If the others hold together, it is enough to lie beside any of them. */
    for (uint32_t seat = 0; seat < seats; seat++)
        for (uint32_t w = 0; w < words; w++)
            it->entrants[seat][w] = (twice[w] | (once[w] & ~rows[seat][w])) & ~seated[w];

    const lanes own = {1,   2,   4,    8,    16,   32,   64,    128,
                       256, 512, 1024, 2048, 4096, 8192, 16384, INT16_MIN};
    int16_t all = (int16_t)all_seats(seats);
    lanes rest = (own ^ all) & ((own & all) != 0);
    lanes pieces;
    take_pieces(it, seats, &rest, &pieces);
    uint32_t cuts = 0;
    for (uint32_t seat = 0; seat < seats; seat++)
        cuts |= (uint32_t)(rest[seat] != 0) << seat;

    for (; cuts; cuts &= cuts - 1) {
        int seat = __builtin_ctz(cuts);
        uint64_t *entrants = it->entrants[seat];
        seat_set piece = (uint16_t)pieces[seat];
        for (seat_set left = (uint16_t)rest[seat];;) {
            uint64_t beside[FAST_WORDS] = {0};
            uint64_t any = 0;
            for (; piece; piece &= piece - 1)
                for (uint32_t w = 0; w < words; w++)
                    beside[w] |= rows[__builtin_ctzll(piece)][w];
            for (uint32_t w = 0; w < words; w++)
                any |= entrants[w] &= beside[w] & twice[w];
            if (!left || !any)
                break;
            piece = first_component(it->near, left);
            left ^= piece;
        }
    }

    uint64_t total = 0;
    for (uint32_t seat = 0; seat < seats; seat++) {
        it->swaps_before[seat] = total;
        for (uint32_t w = 0; w < words; w++)
            total += (uint64_t)__builtin_popcountll(it->entrants[seat][w]);
    }
    it->swaps_before[seats] = total;
}

KERNEL void count_any_width(const site *at, subgraph *it)
{
    if (at->words == 1)
        count_swaps(at, it, 1);
    else if (at->words == 2)
        count_swaps(at, it, 2);
    else
        count_swaps(at, it, FAST_WORDS);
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
    count_any_width(at, it);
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
