/* The vector functions of 32-bit ARM. Its NEON flushes denormal floats and cannot divide, so it
 * takes only the whole numbers. GCC gives the operators on floats to the scalar unit, which keeps
 * the bits of plain C. Clang does not, and configure leaves these kernels out for it. */
#include <math.h>

VECTOR vf vf_floor(vf value)
{
    return (vf){floorf(value[0]), floorf(value[1]), floorf(value[2]), floorf(value[3])};
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    UNROLLED (lane, WIDTH) {
        const float raised = value[lane] > low[lane] ? value[lane] : low[lane];
        value[lane] = raised < high[lane] ? raised : high[lane];
    }
    return value;
}

VECTOR int32x2_t add_neighbours(int32x4_t value)
{
    return vpadd_s32(vget_low_s32(value), vget_high_s32(value));
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    const int32x2_t sums = add_neighbours((value >> 31) & (vi){1, 2, 4, 8});
    return (uint32_t)vget_lane_s32(vpadd_s32(sums, sums), 0);
}

VECTOR vi pairs_dot(vi a, vi b)
{
    return vmlal_s16(vmull_s16(vmovn_s32(a), vmovn_s32(b)), vshrn_n_s32(a, 16), vshrn_n_s32(b, 16));
}

VECTOR bool vi_any(vi value)
{
    const int32x2_t halves = vorr_s32(vget_low_s32(value), vget_high_s32(value));
    return (vget_lane_s32(halves, 0) | vget_lane_s32(halves, 1)) != 0;
}
