/* Stands in for the compiler's header, so that the AVX-512 kernels run on any processor. */
#ifndef TESTS_PORTABLE_AVX512_IMMINTRIN_H
#define TESTS_PORTABLE_AVX512_IMMINTRIN_H

#define SIMDE_ENABLE_NATIVE_ALIASES
#include <simde/x86/avx512.h>

/* The conversions that SIMDe lacks. */
#define SIXTEEN(type) type __attribute__((vector_size(16 * sizeof(type))))
#define CONVERTED(value, from, to) __builtin_convertvector((SIXTEEN(from))(value), SIXTEEN(to))
#define _mm512_cvtepi16_epi32(value) ((__m512i)CONVERTED(value, int16_t, int32_t))
#define _mm512_cvtepu16_epi32(value) ((__m512i)CONVERTED(value, uint16_t, int32_t))
#define _mm512_cvtepu8_epi32(value) ((__m512i)CONVERTED(value, uint8_t, int32_t))
#define _mm512_cvtepi32_epi16(value) ((__m256i)CONVERTED(value, int32_t, int16_t))
#define _mm512_cvtepi32_ps(value) CONVERTED(value, int32_t, float)
/* Its alias for this one takes the wrong arguments. */
#undef _mm512_madd_epi16
#define _mm512_madd_epi16 simde_mm512_madd_epi16

#endif
