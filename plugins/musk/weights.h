/* The weights of MUSK's walk (the paper's equation 4.6, with a weight for each level).
 *
 * A walk visits each pattern in proportion to the total weight of its edges. An edge up to a
 * maximal pattern of degree d weighs c / d, so each of those has a total of c, whatever the rest.
 */
#ifndef MUSK_WEIGHTS_H
#define MUSK_WEIGHTS_H

#include <lode/base.h>

/* Higher levels share the weight of the last. */
enum { LEVELS = 128 };

typedef struct weights {
    double c;
    double level[LEVELS]; /* of an edge from that level up, between non-maximal patterns */
} weights;

/* What lies round a pattern. */
typedef struct surroundings {
    uint32_t level, down;
    uint32_t plain_up;      /* to non-maximal patterns */
    double inverse_degrees; /* of the maximal patterns above it, summed */
} surroundings;

static inline double level_weight(const weights *it, uint32_t level)
{
    return it->level[level < LEVELS ? level : LEVELS - 1];
}

static inline double weight_up(const weights *it, const surroundings *here)
{
    return here->plain_up * level_weight(it, here->level) + it->c * here->inverse_degrees;
}

/* Of a pattern that is not maximal. */
static inline double weight_down(const weights *it, const surroundings *here)
{
    return here->down ? here->down * level_weight(it, here->level - 1) : 0;
}

/* The walk keeps its direction as often as the weights allow, and so crosses the levels without
 * the dithering of the paper's. Each edge still carries its weight in each direction, so the
 * stationary distribution is the same. */
static inline double chance_to_go_on(double ahead, double behind)
{
    return ahead >= behind ? 1 : ahead / behind;
}

#endif
