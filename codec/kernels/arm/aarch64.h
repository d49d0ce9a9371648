/* The vector functions that use instructions of 64-bit ARM alone. */

VECTOR vf vf_floor(vf value)
{
    return vrndmq_f32(value);
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    value = vbslq_f32(vcgtq_f32(value, low), value, low);
    return vbslq_f32(vcltq_f32(value, high), value, high);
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

VECTOR bool vi_any(vi value)
{
    return vmaxvq_u32((uint32x4_t)value) != 0;
}
