/* The kernels on AVX-512 (F, BW, DQ, VL and VNNI). */
#include "codec/kernels/kernels.h"

#include <immintrin.h>

enum { WIDTH = 16 };
#define KERNELS_HAVE_ADD_DOT
typedef __m512i wide;
#define WIDE(name) _mm512_##name
#define REPEAT_128 _mm512_broadcast_i32x4

#include "codec/kernels/generic/vector.h"
#include "codec/kernels/x86/common.h"

VECTOR vi vi_load_short(const int16_t *from)
{
    return (vi)_mm512_cvtepi16_epi32(_mm256_loadu_si256((const void *)from));
}

VECTOR vi vi_load_unsigned_short(const uint16_t *from)
{
    return (vi)_mm512_cvtepu16_epi32(_mm256_loadu_si256((const void *)from));
}

VECTOR vi vi_load_bytes(const uint8_t *from)
{
    return (vi)_mm512_cvtepu8_epi32(_mm_loadu_si128((const void *)from));
}

VECTOR void vi_store_short(int16_t *to, vi value)
{
    _mm256_storeu_si256((void *)to, _mm512_cvtepi32_epi16((__m512i)value));
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    return _mm512_movepi32_mask((__m512i)value);
}

VECTOR vi pairs_add_dot(vi sum, vi a, vi b)
{
    return (vi)_mm512_dpwssd_epi32((__m512i)sum, (__m512i)a, (__m512i)b);
}

VECTOR bool vi_any(vi value)
{
    return _mm512_test_epi32_mask((__m512i)value, (__m512i)value) != 0;
}

VECTOR void widen_group(__m256i shorts, vi words[PARTS])
{
    words[0] = (vi)_mm512_cvtepi16_epi32(shorts);
}

VECTOR __m256i narrow_group(const vi words[PARTS])
{
    return _mm512_cvtepi32_epi16((__m512i)words[0]);
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    const vi from = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    *even = _mm512_permutex2var_ps(first, (__m512i)from, second);
    *odd = _mm512_permutex2var_ps(first, (__m512i)(from + 1), second);
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    const vi from = {0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23};
    *first = _mm512_permutex2var_ps(even, (__m512i)from, odd);
    *second = _mm512_permutex2var_ps(even, (__m512i)(from + 8), odd);
}

#include "codec/kernels/generic/table.h"

const kernel_table kernels_avx512 = KERNEL_TABLE("avx512");
