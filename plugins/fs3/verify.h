/* fs3.verify: exact supports for a pool's best candidates, and a search around the winners.
 *
 * The pool ranks by a lower bound that converges slowly, but frequent patterns overlap. Taking a
 * piece off a winner and counting every way to grow the rest finds all the patterns that one move
 * reaches from any of its occurrences, with their exact supports. Everything here is in the normal
 * numbering, so that the canon cannot change the order of the search. */
#ifndef FS3_VERIFY_H
#define FS3_VERIFY_H

#include "pool.h"

#include <lode/growth.h>
#include <lode/lode.h>
#include <lode/sieve.h>

/* One worker's tools for counting. */
typedef struct counter {
    lode_matcher *matcher;
    lode_growth *growth;
    lode_draft pattern, other;
    lode_ids possible, graphs;
    lode_buffer key;
} counter;

typedef struct counters {
    lode_run *run;
    const lode_sieve *sieve;
    counter *each; /* by worker */
} counters;

lode_status counters_open(counters *it, lode_run *run);
void counters_close(counters *it);

/* These append exact draws to `reply` for the patterns that have at least `floor`: the one in
 * `key`, or those one step larger than it. */
lode_status count_pattern(const counters *all, lode_worker *worker, const void *key, uint32_t floor,
                          lode_buffer *reply);
lode_status count_extensions(const counters *all, lode_worker *worker, const void *key,
                             uint32_t floor, lode_buffer *reply);

typedef struct winner {
    lode_draw *draw;
    uint64_t turn;
    bool explored;
} winner;

typedef struct verifier {
    const counters *counters;
    size_t k, beam;             /* the search goes on from some that are not quite in the top k */
    uint32_t floor;             /* the support that it takes to join the winners */
    LODE_ARRAY(winner) winners; /* best first */
    uint64_t turns;
    lode_table counted; /* patterns whose support is settled */
    lode_table stems;   /* smaller patterns whose extensions are counted */
    lode_table batch;
    lode_labeller *labeller;
    lode_draft draft, stem;
    lode_ids place, order;
    lode_buffer key;
} verifier;

lode_status verifier_open(verifier *it, const counters *all, size_t k);
void verifier_close(verifier *it);

/* Counts candidates in growing batches, and searches after each. Unless `to_the_end`, it stops
 * after a batch that leaves the top k as it was. */
lode_status verifier_improve(verifier *it, const pool *candidates, bool to_the_end);

lode_status verifier_absorb(verifier *it, const verifier *from);

/* The share of one's top k that the other has too, or could have taken in a tie. */
double verifier_agreement(const verifier *a, const verifier *b);

/* Adds the best candidates that there was no time to count, with their lower bounds. */
lode_status verifier_add_uncounted(verifier *it, const pool *candidates);

#endif
