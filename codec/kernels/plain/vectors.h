/* Vectors of four values, in the vector extensions of GCC and clang. */
enum { WIDTH = 4 };
typedef int16_t shorts __attribute__((vector_size(16)));
typedef uint8_t octets __attribute__((vector_size(16)));
typedef uint64_t doublewords __attribute__((vector_size(16)));

#include "codec/kernels/generic/vector.h"

enum { HALVES = 2 * WIDTH };

VECTOR shorts load_shorts(const void *from)
{
    uint64_t four;
    memcpy(&four, from, sizeof four);
    return (shorts)(doublewords){four, 0};
}

/* The first four of each. */
VECTOR vi join_shorts(shorts low, shorts high)
{
    return (vi)__builtin_shufflevector(low, high, 0, 8, 1, 9, 2, 10, 3, 11);
}

VECTOR vi vi_load_short(const int16_t *from)
{
    const shorts four = load_shorts(from);
    return join_shorts(four, four) >> 16;
}

VECTOR vi vi_load_unsigned_short(const uint16_t *from)
{
    return join_shorts(load_shorts(from), (shorts){0});
}

VECTOR vi vi_load_bytes(const uint8_t *from)
{
    int32_t four;
    memcpy(&four, from, sizeof four);
    const octets widened = __builtin_shufflevector((octets)(vi){four}, (octets){0}, 0, 16, 1, 17, 2,
                                                   18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23);
    return join_shorts((shorts)widened, (shorts){0});
}

VECTOR void vi_store_short(int16_t *to, vi value)
{
    const shorts twos =
        __builtin_shufflevector((shorts)value, (shorts)value, 0, 2, 1, 3, 4, 6, 5, 7);
    const vi four = __builtin_shufflevector((vi)twos, (vi)twos, 0, 2, 1, 3);
    memcpy(to, &four, WIDTH * sizeof *to);
}

VECTOR vf vf_from_whole(vi value)
{
    return __builtin_convertvector(value, vf);
}

VECTOR vf vf_choose(vi mask, vf where_set, vf elsewhere)
{
    return (vf)vi_choose(mask, (vi)where_set, (vi)elsewhere);
}

/* Floats from 2^23 up are whole, and adding that to a smaller one rounds it. */
VECTOR vf vf_floor(vf value)
{
    const vi sign = (vi)value & INT32_MIN;
    const vf size = (vf)((vi)value ^ sign);
    const vf nearest = (vf)((vi)((size + 0x1p23F) - 0x1p23F) | sign);
    return vf_choose(size < 0x1p23F, nearest - (vf)((nearest > value) & FLOAT_ONE), value);
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    value = vf_choose(value > low, value, low);
    return vf_choose(value < high, value, high);
}

VECTOR vi vi_min(vi a, vi b)
{
    return vi_choose(a > b, b, a);
}

VECTOR vi vi_max(vi a, vi b)
{
    return vi_choose(a > b, a, b);
}

VECTOR vi vi_abs(vi value)
{
    return (value ^ (value >> 31)) - (value >> 31);
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    const doublewords bits = (doublewords)((value >> 31) & (vi){1, 2, 4, 8});
    const uint64_t both = bits[0] | bits[1];
    return (uint32_t)(both | both >> 32);
}

/* Each compiler finds the 16-bit multiplications in only one of these two spellings. */
VECTOR vi pairs_dot(vi a, vi b)
{
#ifdef __clang__
    typedef int32_t widened __attribute__((vector_size(32)));
    const widened products =
        __builtin_convertvector((shorts)a, widened) * __builtin_convertvector((shorts)b, widened);
    return __builtin_shufflevector(products, products, 0, 2, 4, 6) +
           __builtin_shufflevector(products, products, 1, 3, 5, 7);
#else
    int16_t left[HALVES];
    int16_t right[HALVES];
    int32_t products[HALVES];
    memcpy(left, &a, sizeof left);
    memcpy(right, &b, sizeof right);
    for (size_t half = 0; half < HALVES; half++) {
        products[half] = left[half] * right[half];
    }
    const vi first = vi_load(products);
    const vi second = vi_load(products + WIDTH);
    return __builtin_shufflevector(first, second, 0, 2, 4, 6) +
           __builtin_shufflevector(first, second, 1, 3, 5, 7);
#endif
}

VECTOR vi pairs_abs(vi pair)
{
    const shorts signs = (shorts)pair >> 15;
    return (vi)(((shorts)pair ^ signs) - signs);
}

VECTOR vi pairs_min(vi a, vi b)
{
    shorts least = {0};
    for (size_t half = 0; half < HALVES; half++) {
        least[half] = ((shorts)a)[half] < ((shorts)b)[half] ? ((shorts)a)[half] : ((shorts)b)[half];
    }
    return (vi)least;
}

VECTOR bool vi_any(vi value)
{
    return (((doublewords)value)[0] | ((doublewords)value)[1]) != 0;
}

VECTOR vi pairs_rectify(vi low, vi high, int32_t limit)
{
    const vi lows = low & ~(low >> 31);
    const vi highs = high & ~(high >> 31);
    /* Whatever is past the limit becomes all ones, so the limit is a power of two less one. */
    return ((lows | (lows > limit)) & limit) | vi_shift_left((highs | (highs > limit)) & limit, 16);
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    *even = __builtin_shufflevector(first, second, 0, 2, 4, 6);
    *odd = __builtin_shufflevector(first, second, 1, 3, 5, 7);
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    *first = __builtin_shufflevector(even, odd, 0, 4, 1, 5);
    *second = __builtin_shufflevector(even, odd, 2, 6, 3, 7);
}

#ifndef __clang__
/* GCC finds the instruction that multiplies and adds pairs only in a sum along a row. */
#define KERNELS_SUM_BY_LANE

VECTOR void transpose(const vi rows[WIDTH], vi columns[WIDTH])
{
    vf halves[WIDTH];
    vf whole[WIDTH];
    vf_zip((vf)rows[0], (vf)rows[2], &halves[0], &halves[1]);
    vf_zip((vf)rows[1], (vf)rows[3], &halves[2], &halves[3]);
    vf_zip(halves[0], halves[2], &whole[0], &whole[1]);
    vf_zip(halves[1], halves[3], &whole[2], &whole[3]);
    memcpy(columns, whole, sizeof whole);
}
#endif
