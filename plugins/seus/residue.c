#include "residue.h"

#include <inttypes.h>

uint64_t residue_prime(uint32_t index)
{
    static const uint16_t below[PRIME_COUNT] = {1,   31,  45,  229, 259, 283, 339, 391,
                                                403, 465, 531, 579, 675, 759, 799, 819};
    return (UINT64_C(1) << 61) - below[index];
}

/* By Fermat's little theorem. */
uint64_t residue_divide(uint64_t a, uint64_t b, uint64_t prime)
{
    for (uint64_t power = prime - 2; power && b != 1; power >>= 1) {
        if (power & 1)
            a = residue_multiply(a, b, prime);
        b = residue_multiply(b, b, prime);
    }
    return a;
}

/* Garner's method: the number is digit[0] + prime[0] * (digit[1] + prime[1] * (...)). */
static void find_digits(const uint64_t *residues, uint32_t count, uint64_t *digits)
{
    for (uint32_t i = 0; i < count; i++) {
        uint64_t prime = residue_prime(i);
        digits[i] = residues[i];
        for (uint32_t j = 0; j < i; j++)
            digits[i] = residue_divide(residue_subtract(digits[i], digits[j] % prime, prime),
                                       residue_prime(j) % prime, prime);
    }
}

void residue_print(const uint64_t *residues, uint32_t count, lode_buffer *text)
{
    const uint64_t base = 1000000000000000000U;
    uint64_t digits[PRIME_COUNT], places[PRIME_COUNT + 1] = {0};
    find_digits(residues, count, digits);
    for (uint32_t i = count; i--;) {
        __extension__ unsigned __int128 carry = digits[i];
        for (uint32_t p = 0; p <= count; p++) {
            carry += __extension__(unsigned __int128) places[p] * residue_prime(i);
            places[p] = (uint64_t)(carry % base);
            carry /= base;
        }
    }
    uint32_t top = count;
    while (top && !places[top])
        top--;
    lode_buffer_printf(text, "%" PRIu64, places[top]);
    while (top--)
        lode_buffer_printf(text, "%018" PRIu64, places[top]);
}
