#include <immintrin.h>
#include <stdint.h>

typedef uint64_t lanes __attribute__((vector_size(64)));

enum { TABLE_PARITY = 0x96, TABLE_MAJORITY = 0xE8 };

static inline lanes load_lanes(const uint8_t *bytes)
{
    return (lanes)_mm512_loadu_si512(bytes);
}

static inline void store_lanes(uint8_t *bytes, lanes value)
{
    _mm512_storeu_si512(bytes, (__m512i)value);
}

static inline lanes add_bits(lanes a, lanes b, lanes *carry)
{
    const __m512i in = (__m512i)*carry;
    const lanes sum = (lanes)_mm512_ternarylogic_epi64((__m512i)a, (__m512i)b, in, TABLE_PARITY);
    *carry = (lanes)_mm512_ternarylogic_epi64((__m512i)a, (__m512i)b, in, TABLE_MAJORITY);
    return sum;
}

#include "format/air/receive/search_template.h"

void search_avx512(const uint8_t *bytes, size_t count, size_t stride,
                   const uint64_t marks[STREAM_FRAME_CELLS], uint8_t *hits)
{
    search_lanes(bytes, count, stride, marks, hits);
}
