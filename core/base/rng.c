#include <lode/rng.h>

lode_rng lode_rng_stream(uint64_t seed, const char *purpose, uint64_t index)
{
    const uint64_t step = 0x9e3779b97f4a7c15U;
    uint64_t x = lode_mix(seed + step);
    for (const char *c = purpose; *c; c++)
        x = lode_mix(x + step + (unsigned char)*c);
    x = lode_mix(x ^ lode_mix(index + step));
    lode_rng rng;
    for (int i = 0; i < 4; i++)
        rng.word[i] = lode_mix(x += step);
    return rng;
}
