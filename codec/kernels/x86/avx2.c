/* The kernels on AVX2. */
#include "codec/kernels/kernels.h"

#include <immintrin.h>

enum { WIDTH = 8 };
typedef __m256i wide;
#define WIDE(name) _mm256_##name
#define REPEAT_128 _mm256_broadcastsi128_si256

#include "codec/kernels/generic/vector.h"
#include "codec/kernels/x86/common.h"

VECTOR vi vi_load_short(const int16_t *from)
{
    return (vi)_mm256_cvtepi16_epi32(_mm_loadu_si128((const void *)from));
}

VECTOR vi vi_load_unsigned_short(const uint16_t *from)
{
    return (vi)_mm256_cvtepu16_epi32(_mm_loadu_si128((const void *)from));
}

VECTOR vi vi_load_bytes(const uint8_t *from)
{
    return (vi)_mm256_cvtepu8_epi32(_mm_loadl_epi64((const void *)from));
}

VECTOR void vi_store_short(int16_t *to, vi value)
{
    const __m128i low = _mm256_castsi256_si128((__m256i)value);
    const __m128i high = _mm256_extracti128_si256((__m256i)value, 1);
    _mm_storeu_si128((void *)to, _mm_packs_epi32(low, high));
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    return (uint32_t)_mm256_movemask_ps((__m256)value);
}

VECTOR bool vi_any(vi value)
{
    return !_mm256_testz_si256((__m256i)value, (__m256i)value);
}

VECTOR void widen_group(__m256i shorts, vi words[PARTS])
{
    words[0] = (vi)_mm256_cvtepi16_epi32(_mm256_castsi256_si128(shorts));
    words[1] = (vi)_mm256_cvtepi16_epi32(_mm256_extracti128_si256(shorts, 1));
}

VECTOR __m256i narrow_group(const vi words[PARTS])
{
    return _mm256_permute4x64_epi64(_mm256_packs_epi32((__m256i)words[0], (__m256i)words[1]), 0xD8);
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    *even = (vf)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps(first, second, 0x88), 0xD8);
    *odd = (vf)_mm256_permute4x64_pd((__m256d)_mm256_shuffle_ps(first, second, 0xDD), 0xD8);
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    const __m256 low = _mm256_unpacklo_ps(even, odd);
    const __m256 high = _mm256_unpackhi_ps(even, odd);
    *first = _mm256_permute2f128_ps(low, high, 0x20);
    *second = _mm256_permute2f128_ps(low, high, 0x31);
}

#include "codec/kernels/generic/table.h"

const kernel_table kernels_avx2 = KERNEL_TABLE("avx2");
