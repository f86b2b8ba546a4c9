/* Counts that may pass 2^64 are taken modulo several primes, and put together at the end. */
#ifndef SEUS_RESIDUE_H
#define SEUS_RESIDUE_H

#include <lode/base.h>

/* Each prime lies above 2^PRIME_BITS. */
enum { PRIME_COUNT = 16, PRIME_BITS = 60 };

uint64_t residue_prime(uint32_t index);

static inline uint64_t residue_add(uint64_t a, uint64_t b, uint64_t prime)
{
    return a + b >= prime ? a + b - prime : a + b;
}

static inline uint64_t residue_subtract(uint64_t a, uint64_t b, uint64_t prime)
{
    return a >= b ? a - b : a + prime - b;
}

static inline uint64_t residue_multiply(uint64_t a, uint64_t b, uint64_t prime)
{
    __extension__ unsigned __int128 product = (unsigned __int128)a * b;
    return (uint64_t)(product >> PRIME_BITS ? product % prime : product);
}

/* `b` is no multiple of the prime. */
uint64_t residue_divide(uint64_t a, uint64_t b, uint64_t prime);

/* Appends in decimal the least number that has these residues modulo the first `count` primes. */
void residue_print(const uint64_t *residues, uint32_t count, lode_buffer *text);

#endif
