/* Logarithms and powers that give the same bits on every machine, which libm's do not. */
#ifndef CODEC_BASE_MATHS_H
#define CODEC_BASE_MATHS_H

#include <stdint.h>

/* An inner loop that is inlined shares the few registers of a small processor with its caller. */
#define OWN_REGISTERS __attribute__((noinline))

#define MATHS_LN2 0.6931471805599453
/* Decibels in a factor of two of power. */
#define MATHS_DB_PER_OCTAVE 3.010299956639812

/* `value` must be positive. */
double maths_log2(double value);
double maths_exp2(double exponent);

/* How many of the rising `bounds` the value has reached. */
uint32_t maths_rank(double value, const double *bounds, uint32_t count);

static inline int64_t maths_clamp(int64_t value, int64_t low, int64_t high)
{
    return value < low ? low : (value > high ? high : value);
}

static inline uint32_t maths_min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t maths_max(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

static inline uint32_t maths_divide_up(uint32_t value, uint32_t divisor)
{
    return value / divisor + (value % divisor != 0);
}

/* The high half of the product. A Cortex-M0 has no wide multiplication, and its library's is slow.
 */
static inline uint32_t maths_high_product(uint32_t a, uint32_t b)
{
#ifdef __ARM_ARCH_6M__
    if (b >> 16 == 0) {
        return ((a >> 16) * b + ((a & 0xFFFF) * b >> 16)) >> 16;
    }
#endif
    return (uint32_t)((uint64_t)a * b >> 32);
}

/* 0 for 0, 1 for 1, 2 for 2 and 3, and so on. */
static inline uint32_t maths_bit_length(uint64_t value)
{
    return value == 0 ? 0 : 64 - (uint32_t)__builtin_clzll(value);
}

#endif
