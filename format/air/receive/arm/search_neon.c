#include <arm_neon.h>
#include <stdint.h>

typedef uint64x2_t lanes;

static inline lanes load_lanes(const uint8_t *bytes)
{
    return vreinterpretq_u64_u8(vld1q_u8(bytes));
}

static inline void store_lanes(uint8_t *bytes, lanes value)
{
    vst1q_u8(bytes, vreinterpretq_u8_u64(value));
}

static inline lanes add_bits(lanes a, lanes b, lanes *carry)
{
    const lanes odd = veorq_u64(a, b);
    const lanes sum = veorq_u64(odd, *carry);
    *carry = vbslq_u64(odd, *carry, a);
    return sum;
}

#include "format/air/receive/search_template.h"

void search_neon(const uint8_t *bytes, size_t count, size_t stride,
                 const uint64_t marks[STREAM_FRAME_CELLS], uint8_t *hits)
{
    search_lanes(bytes, count, stride, marks, hits);
}
