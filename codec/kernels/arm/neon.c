/* The kernels on the NEON of 64-bit ARM. */
#include "codec/kernels/kernels.h"

#include <arm_neon.h>

enum { WIDTH = 4 };
typedef float vf __attribute__((vector_size(16)));
typedef int32_t vi __attribute__((vector_size(16)));

#include "codec/kernels/generic/vector.h"

VECTOR vf vf_set(float value)
{
    return vdupq_n_f32(value);
}

VECTOR vi vi_set(int32_t value)
{
    return vdupq_n_s32(value);
}

VECTOR vi vi_load_short(const int16_t *from)
{
    return vmovl_s16(vld1_s16(from));
}

VECTOR vi vi_load_unsigned_short(const uint16_t *from)
{
    return (vi)vmovl_u16(vld1_u16(from));
}

VECTOR vi vi_load_bytes(const uint8_t *from)
{
    return (vi){from[0], from[1], from[2], from[3]};
}

VECTOR void vi_store_short(int16_t *to, vi value)
{
    vst1_s16(to, vmovn_s32(value));
}

VECTOR vf vf_from_whole(vi value)
{
    return vcvtq_f32_s32(value);
}

VECTOR vf vf_floor(vf value)
{
    return vrndmq_f32(value);
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    value = vbslq_f32(vcgtq_f32(value, low), value, low);
    return vbslq_f32(vcltq_f32(value, high), value, high);
}

VECTOR vi vi_min(vi a, vi b)
{
    return vminq_s32(a, b);
}

VECTOR vi vi_max(vi a, vi b)
{
    return vmaxq_s32(a, b);
}

VECTOR vi vi_abs(vi value)
{
    return vabsq_s32(value);
}

VECTOR vi vi_shift_left(vi value, int bits)
{
    return value << bits;
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    return (uint32_t)vaddvq_s32((value >> 31) & (vi){1, 2, 4, 8});
}

VECTOR vi pairs_dot(vi a, vi b)
{
    const int16x8_t left = (int16x8_t)a;
    const int16x8_t right = (int16x8_t)b;
    return vpaddq_s32(vmull_s16(vget_low_s16(left), vget_low_s16(right)),
                      vmull_high_s16(left, right));
}

VECTOR vi pairs_add_dot(vi sum, vi a, vi b)
{
    return sum + pairs_dot(a, b);
}

VECTOR vi pairs_abs(vi pair)
{
    return (vi)vabsq_s16((int16x8_t)pair);
}

VECTOR vi pairs_min(vi a, vi b)
{
    return (vi)vminq_s16((int16x8_t)a, (int16x8_t)b);
}

VECTOR void vi_rotate(const vi in[PARTS], uint32_t shift, vi out[PARTS])
{
    const uint8x16x4_t bytes = {
        {(uint8x16_t)in[0], (uint8x16_t)in[1], (uint8x16_t)in[2], (uint8x16_t)in[3]}};
    const uint8x16_t order = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    EACH_PART (part) {
        const uint8x16_t from = vaddq_u8(order, vdupq_n_u8((uint8_t)(4 * shift + 16 * part)));
        out[part] = (vi)vqtbl4q_u8(bytes, vandq_u8(from, vdupq_n_u8(63)));
    }
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    *even = vuzp1q_f32(first, second);
    *odd = vuzp2q_f32(first, second);
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    *first = vzip1q_f32(even, odd);
    *second = vzip2q_f32(even, odd);
}

#include "codec/kernels/generic/table.h"

const kernel_table kernels_neon = KERNEL_TABLE("neon");
