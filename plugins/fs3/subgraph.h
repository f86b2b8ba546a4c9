/* A state of the `occurrences` space: p connected vertices of one graph, each in a seat from 0 to
 * p - 1, and the edges among them. Without mine.induced, only some of the edges are kept.
 *
 * A swap replaces the vertex in one seat with another from outside, such that the vertices are
 * connected again. The number of swaps is the state's degree. */
#ifndef FS3_SUBGRAPH_H
#define FS3_SUBGRAPH_H

#include <lode/run.h>

enum {
    MOST_SEATS = 64,
    /* The limits of the bit-set kernel. */
    FAST_SEATS = 16,
    FAST_WORDS = 4
};

typedef uint64_t seat_set;

typedef struct subgraph {
    uint32_t vertices[MOST_SEATS]; /* numbered from the graph's first */
    uint32_t labels[MOST_SEATS];
    seat_set near[MOST_SEATS];   /* the seats beside each seat */
    LODE_ARRAY(lode_edge) edges; /* between seats */
    LODE_ARRAY(bool) kept;       /* by edge; without mine.induced only */

    uint64_t swaps_before[MOST_SEATS + 1];     /* by seat; at p it is the degree */
    uint64_t entrants[FAST_SEATS][FAST_WORDS]; /* the kernel's: who can take each seat */
} subgraph;

/* A vertex beside a subgraph, and the seats beside it. */
typedef struct outsider {
    uint32_t vertex;
    seat_set near;
} outsider;

/* A worker's place in one graph. */
typedef struct site {
    const lode_data *data;
    uint32_t seats;
    bool induced, has_avx2;
    uint32_t graph, first_vertex;
    const uint64_t *rows; /* the graph's adjacency as `words` words a vertex, or NULL */
    uint32_t words;
    uint8_t *seat_of;      /* by vertex of the graph: its seat plus 1 in the current state, or 0 */
    uint32_t *outsider_of; /* the same for `outsiders`; all 0 between calls */
    LODE_ARRAY(outsider) outsiders;
    lode_ids frontier;
} site;

typedef struct swap {
    uint32_t seat, vertex;
} swap;

static inline seat_set seat_bit(uint32_t seat)
{
    return (seat_set)1 << seat % MOST_SEATS;
}

static inline seat_set all_seats(uint32_t count)
{
    return UINT64_MAX >> (MOST_SEATS - count) % MOST_SEATS;
}

/* The seats in `among` that hold together with the lowest of them. */
seat_set first_component(const seat_set *near, seat_set among);

/* Seats a vertex in a seat that has no edges, and adds its edges to those in site->seat_of. */
lode_status subgraph_seat(const site *at, subgraph *it, uint32_t seat, uint32_t vertex);

/* Makes `to` the state after a swap, with the new vertex's edges last, from `*first_new` on. */
lode_status subgraph_swap(site *at, const subgraph *from, swap move, subgraph *to,
                          size_t *first_new);

/* Keeps a random subset, not empty, of the edges from `first` on. */
lode_status subgraph_keep_some(subgraph *it, size_t first, lode_rng *rng);
bool subgraph_holds_together(const site *at, const subgraph *it);
lode_status subgraph_copy(const site *at, const subgraph *from, subgraph *to);

/* Marks a state's vertices in site->seat_of, or clears them. */
void subgraph_mark(site *at, const subgraph *it, bool on);

/* Two ways to the same numbers: fill in `swaps_before`, and give the swap with a number. */
lode_status swaps_count_plain(site *at, subgraph *it);
lode_status swaps_pick_plain(site *at, const subgraph *it, uint32_t seat, uint64_t rank,
                             swap *move);
void swaps_count_fast(const site *at, subgraph *it);
swap swaps_pick_fast(const site *at, const subgraph *it, uint32_t seat, uint64_t rank);

/* Grows a new state at random from `vertex`, and marks it. No other may be marked. */
lode_status subgraph_grow(site *at, subgraph *it, uint32_t vertex, lode_rng *rng);

/* For jumps: the chance of retracing a state in some order, over that of growing it so. With `rng`
 * the order is drawn; without, it is that of the seats, in which a new state grew. */
double subgraph_weight(const site *at, const subgraph *it, lode_rng *rng);

#endif
