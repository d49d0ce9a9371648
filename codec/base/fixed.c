#include "codec/base/fixed.h"

#include "codec/base/maths.h"

enum { SERIES_TERMS = 9 };

/* ln 2, times 2^32. */
#define LN2_FRACTION 0xB17217F8U

int32_t fixed_log2(uint64_t value)
{
    const uint32_t length = maths_bit_length(value | 1);
    /* From 1 to 2, with 31 bits after the point. Squaring it brings out the next digit. */
    uint32_t mantissa = (uint32_t)(value << (64 - length) >> 32);
    uint32_t result = length - 1;
    for (uint32_t digit = 0; digit < FIXED_BITS; digit++) {
        const uint64_t square = (uint64_t)mantissa * mantissa;
        const uint32_t carries = (uint32_t)(square >> 63);
        result = result << 1 | carries;
        mantissa = (uint32_t)(carries != 0 ? square >> 32 : square >> 31);
    }
    return (int32_t)result;
}

uint64_t fixed_exp2(int32_t exponent)
{
    const int32_t whole = exponent >> FIXED_BITS;
    const uint32_t fraction = (uint32_t)exponent << (32 - FIXED_BITS);
    const uint32_t natural = (uint32_t)((uint64_t)fraction * LN2_FRACTION >> 32);
    const uint32_t one = 1U << 30;
    uint32_t series = one;
    for (uint32_t term = SERIES_TERMS; term > 0; term--) {
        series = one + (uint32_t)((uint64_t)series * natural >> 32) / term;
    }
    if (whole >= 30) {
        return (uint64_t)series << (whole - 30);
    }
    return whole < -1 ? 0 : ((series >> (29 - whole)) + 1) / 2;
}

uint32_t fixed_sqrt(uint32_t value)
{
    uint32_t root = 0;
    for (uint32_t bit = 1U << 15; bit != 0; bit >>= 1) {
        root |= (root | bit) * (root | bit) <= value ? bit : 0;
    }
    return root;
}
