#include <immintrin.h>
#include <stdint.h>

typedef uint64_t lanes __attribute__((vector_size(32)));

static inline lanes load_lanes(const uint8_t *bytes)
{
    return (lanes)_mm256_loadu_si256((const __m256i *)bytes);
}

static inline void store_lanes(uint8_t *bytes, lanes value)
{
    _mm256_storeu_si256((__m256i *)bytes, (__m256i)value);
}

static inline lanes add_bits(lanes a, lanes b, lanes *carry)
{
    const lanes odd = a ^ b;
    const lanes sum = odd ^ *carry;
    *carry = (a & b) | (odd & *carry);
    return sum;
}

#include "format/air/receive/search_template.h"

void search_avx2(const uint8_t *bytes, size_t count, size_t stride,
                 const uint64_t marks[STREAM_FRAME_CELLS], uint8_t *hits)
{
    search_lanes(bytes, count, stride, marks, hits);
}
