/* The kernels on ARM's NEON. */
#include "codec/kernels/kernels.h"

#include <arm_neon.h>

enum { WIDTH = 4 };

#include "codec/kernels/generic/vector.h"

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

VECTOR vi pairs_abs(vi pair)
{
    return (vi)vabsq_s16((int16x8_t)pair);
}

VECTOR vi pairs_min(vi a, vi b)
{
    return (vi)vminq_s16((int16x8_t)a, (int16x8_t)b);
}

VECTOR vi pairs_rectify(vi low, vi high, int32_t limit)
{
    const uint16x4x2_t pairs = vzip_u16(vqmovun_s32(low), vqmovun_s32(high));
    return (vi)vminq_u16(vcombine_u16(pairs.val[0], pairs.val[1]), vdupq_n_u16((uint16_t)limit));
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    const float32x4x2_t both = vuzpq_f32(first, second);
    *even = both.val[0];
    *odd = both.val[1];
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    const float32x4x2_t both = vzipq_f32(even, odd);
    *first = both.val[0];
    *second = both.val[1];
}

#ifdef __aarch64__
#include "codec/kernels/arm/aarch64.h"
#else
#include "codec/kernels/arm/armv7.h"
#endif

#include "codec/kernels/generic/groups.h"
#include "codec/kernels/generic/table.h"

#ifdef __aarch64__
const kernel_table kernels_neon = KERNEL_TABLE("neon");
#else
/* These kernels are all floats, and four lanes of their states do not fit the scalar unit. */
#define FROM_PLAIN(name, kind)                                                                     \
    static void name(const window_ends *ends, const trellis_window *window)                        \
    {                                                                                              \
        kernels_plain.trellis[kind](ends, window);                                                 \
    }

FROM_PLAIN(plain_13_15, TRELLIS_13_15)
FROM_PLAIN(plain_23_35, TRELLIS_23_35)
FROM_PLAIN(plain_37_21, TRELLIS_37_21)

static void plain_chain(const window_ends *ends, const chain_window *window)
{
    kernels_plain.chain(ends, window);
}

/* An array, so that later initialisers can replace entries of the table. */
#pragma GCC diagnostic ignored "-Woverride-init"
const kernel_table kernels_armv7[1] = {[0] = KERNEL_TABLE("neon"),
                                       [0].trellis = {plain_13_15, plain_23_35, plain_37_21},
                                       [0].chain = plain_chain};
#endif
