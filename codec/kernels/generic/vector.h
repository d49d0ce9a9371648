/* Vectors of WIDTH values, and what the kernels need of them besides C's arithmetic operators. An
 * instruction set defines the functions that are only declared here. */
#include <string.h>

#define VECTOR static inline __attribute__((always_inline))
/* Loops with constant bounds whose arrays are meant to live in registers. */
#ifdef __clang__
/* Given a count, clang unrolls too late to take the arrays out of memory. */
#define UNROLL _Pragma("clang loop unroll(full)")
#else
#define UNROLL _Pragma("GCC unroll 64")
#endif
#define UNROLLED(index, count) UNROLL for (size_t index = 0; (index) < (count); (index)++)
#define EACH_PART(part) UNROLLED (part, PARTS)

/* The vectors in one group of LANES. */
enum { PARTS = LANES / WIDTH };

#ifdef KERNELS_ARE_SCALAR
#define OF_WIDTH
#else
#define OF_WIDTH __attribute__((vector_size(4 * WIDTH)))
#endif

typedef float vf OF_WIDTH;
typedef int32_t vi OF_WIDTH;
typedef uint32_t unsigned_words OF_WIDTH;

VECTOR vi vi_load_short(const int16_t *from);
VECTOR vi vi_load_unsigned_short(const uint16_t *from);
VECTOR vi vi_load_bytes(const uint8_t *from);
/* The values must fit. */
VECTOR void vi_store_short(int16_t *to, vi value);
VECTOR vf vf_from_whole(vi value);
VECTOR vf vf_floor(vf value);
VECTOR vf vf_clamp(vf value, vf low, vf high);
VECTOR vi vi_min(vi a, vi b);
VECTOR vi vi_max(vi a, vi b);
VECTOR vi vi_abs(vi value);
/* Bit i is set where lane i is negative. */
VECTOR uint32_t vi_negative_lanes(vi value);
/* These four see each lane as two int16_t. The minimum is for values that are not negative. */
VECTOR vi pairs_dot(vi a, vi b);
VECTOR vi pairs_add_dot(vi sum, vi a, vi b);
VECTOR vi pairs_abs(vi pair);
VECTOR vi pairs_min(vi a, vi b);
/* Joins two values after clipping each to the range from 0 to the limit. */
VECTOR vi pairs_rectify(vi low, vi high, int32_t limit);
VECTOR bool vi_any(vi value);
/* An edge's lane i belongs to its group's lane i + shift. Asking gives the beliefs without the
 * edge's own message, within LLR_INPUT_LIMIT. Telling replaces that message, in the beliefs too. */
VECTOR void group_ask(const int16_t *beliefs, uint32_t shift, const int16_t *message,
                      vi llrs[PARTS]);
VECTOR void group_tell(int16_t *restrict beliefs, uint32_t shift, int16_t *restrict message,
                       const vi llrs[PARTS]);
VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd);
VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second);

/* An operator spreads a single value over the lanes. Subtracting zero keeps even a zero's sign. */
VECTOR vf vf_set(float value)
{
    return value - (vf){0};
}

VECTOR vi vi_set(int32_t value)
{
    return value - (vi){0};
}

VECTOR vi vi_shift_left(vi value, int bits)
{
    return (vi)((unsigned_words)value << bits);
}

#ifndef KERNELS_HAVE_ADD_DOT
VECTOR vi pairs_add_dot(vi sum, vi a, vi b)
{
    return sum + pairs_dot(a, b);
}
#endif

VECTOR vf vf_load(const void *from)
{
    vf value;
    memcpy(&value, from, sizeof value);
    return value;
}

VECTOR vi vi_load(const void *from)
{
    vi value;
    memcpy(&value, from, sizeof value);
    return value;
}

VECTOR void vf_store(float *to, vf value)
{
    memcpy(to, &value, sizeof value);
}

VECTOR void vi_store(int32_t *to, vi value)
{
    memcpy(to, &value, sizeof value);
}

/* Two int16_t from memory in each lane, the first in the low half. */
VECTOR vi pairs_load(const int16_t *from)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    return vi_load(from);
#else
    return (from[0] & 0xFFFF) | vi_shift_left(from[1], 16);
#endif
}

VECTOR void pairs_store(int16_t *to, vi pairs)
{
#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
    memcpy(to, &pairs, sizeof pairs);
#else
    to[0] = (int16_t)pairs;
    to[1] = (int16_t)(pairs >> 16);
#endif
}

/* `mask` is all ones or all zeros in each lane. */
VECTOR vi vi_choose(vi mask, vi where_set, vi elsewhere)
{
    return (mask & where_set) | (~mask & elsewhere);
}

VECTOR vi pairs_join(vi low, vi high)
{
    return (low & 0xFFFF) | vi_shift_left(high, 16);
}

VECTOR vi vi_bits_of(vf value)
{
    return vi_load(&value);
}

VECTOR vf vf_with_bits(vi bits)
{
    return vf_load(&bits);
}

VECTOR vi vi_clamp(vi value, int32_t low, int32_t high)
{
    return vi_min(vi_max(value, vi_set(low)), vi_set(high));
}

VECTOR size_t whole_groups(size_t count)
{
    return (count + LANES - 1) / LANES * LANES;
}

enum { FLOAT_ONE = 0x3F800000, FLOAT_EXPONENT = 0x7F800000 };
