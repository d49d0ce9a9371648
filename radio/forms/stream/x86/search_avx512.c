#include "radio/forms/stream/search.h"

#include <immintrin.h>

typedef uint64_t lanes __attribute__((vector_size(64)));

enum { TABLE_PARITY = 0x96, TABLE_MAJORITY = 0xE8 };

static inline lanes add_bits(lanes a, lanes b, lanes *carry)
{
    const __m512i in = (__m512i)*carry;
    const lanes sum = (lanes)_mm512_ternarylogic_epi64((__m512i)a, (__m512i)b, in, TABLE_PARITY);
    *carry = (lanes)_mm512_ternarylogic_epi64((__m512i)a, (__m512i)b, in, TABLE_MAJORITY);
    return sum;
}

#define SEARCH_OWN_ADDER
#define SEARCH_KERNEL search_avx512
#include "radio/forms/stream/search_template.h"
