/* Logarithms and powers in whole numbers, for processors without floating point. */
#ifndef CODEC_BASE_FIXED_H
#define CODEC_BASE_FIXED_H

#include <stdint.h>

enum { FIXED_BITS = 24, FIXED_ONE = 1 << FIXED_BITS };

/* In FIXED_ONE. `value` must not be 0. */
int32_t fixed_log2(uint64_t value);
/* The nearest whole number, to about eight digits. `exponent` is in FIXED_ONE, and below 63. */
uint64_t fixed_exp2(int32_t exponent);
/* Rounded down. */
uint32_t fixed_sqrt(uint32_t value);

static inline int32_t fixed_multiply(int32_t a, int32_t b)
{
    return (int32_t)((int64_t)a * b >> FIXED_BITS);
}

#endif
