/* Seeded random streams (xoshiro256**). Tie a stream to a piece of work, never to a thread. */
#ifndef LODE_RNG_H
#define LODE_RNG_H

#include <lode/base.h>

typedef struct lode_rng {
    uint64_t word[4];
} lode_rng;

/* The stream for item `index` of `purpose`. Streams that differ in any argument are independent. */
LODE_API lode_rng lode_rng_stream(uint64_t seed, const char *purpose, uint64_t index);

static inline uint64_t lode_rng_next(lode_rng *rng)
{
    uint64_t *s = rng->word;
    uint64_t scaled = s[1] * 5;
    uint64_t shifted = s[1] << 17;
    s[2] ^= s[0];
    s[3] ^= s[1];
    s[1] ^= s[2];
    s[0] ^= s[3];
    s[2] ^= shifted;
    s[3] = s[3] << 45 | s[3] >> 19;
    return (scaled << 7 | scaled >> 57) * 9;
}

/* Uniform in [0, bound), with a bias below bound / 2^64. */
static inline uint64_t lode_rng_below(lode_rng *rng, uint64_t bound)
{
    return (uint64_t)(__extension__(unsigned __int128) lode_rng_next(rng) * bound >> 64);
}

/* Uniform in [0, 1). */
static inline double lode_rng_unit(lode_rng *rng)
{
    return (double)(int64_t)(lode_rng_next(rng) >> 11) * 0x1p-53;
}

#endif
