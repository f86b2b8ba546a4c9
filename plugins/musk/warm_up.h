/* What the chains note before they draw, and the settings that follow from it. */
#ifndef MUSK_WARM_UP_H
#define MUSK_WARM_UP_H

#include "weights.h"

enum { VISITS_KEPT = 2048 };

/* Means over the non-maximal patterns of one level, up to a common factor. */
typedef struct level_census {
    double down, plain_up, inverse_degrees;
    double maximal_met; /* a count: the different maximal patterns met on this level */
} level_census;

typedef struct census {
    level_census levels[LEVELS];
    double degrees, steps;
} census;

/* Tells roughly whether a chain has been at a pattern before. Only new patterns cost time. */
typedef struct footprints {
    uint64_t bits[2048];
    uint64_t count;
} footprints;

/* Gives whether it is new. */
bool footprints_add(footprints *it, uint64_t hash);

void census_add(census *it, const weights *now, const surroundings *here);
void census_add_maximal(census *it, uint32_t level);
void census_merge(census *it, const census *from);

/* Sets the level weights so that the walk crosses each level about as often as there are maximal
 * patterns beyond it, and c so that it meets a few of them on each trip from the bottom. Gives an
 * estimate of their number. */
double census_weigh(const census *it, weights *learnt);

/* The least thinning at which a chain returns to a pattern hardly more often than another chain
 * meets it. `visits` has, for each chain, `count` hashes of the maximal patterns that it met. */
uint64_t thinning_for(const uint32_t *const *visits, size_t chains, size_t count);

#endif
