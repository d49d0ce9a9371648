/* The kernels on the 128-bit SIMD of WebAssembly. */
#include "codec/kernels/kernels.h"

#include <wasm_simd128.h>

enum { WIDTH = 4 };

#include "codec/kernels/generic/vector.h"

VECTOR vi vi_load_short(const int16_t *from)
{
    return wasm_i32x4_load16x4(from);
}

VECTOR vi vi_load_unsigned_short(const uint16_t *from)
{
    return wasm_u32x4_load16x4(from);
}

VECTOR vi vi_load_bytes(const uint8_t *from)
{
    return wasm_u32x4_extend_low_u16x8(wasm_u16x8_extend_low_u8x16(wasm_v128_load32_zero(from)));
}

VECTOR void vi_store_short(int16_t *to, vi value)
{
    wasm_v128_store64_lane(to, wasm_i16x8_narrow_i32x4(value, value), 0);
}

VECTOR vf vf_from_whole(vi value)
{
    return (vf)wasm_f32x4_convert_i32x4(value);
}

VECTOR vf vf_floor(vf value)
{
    return (vf)wasm_f32x4_floor((vi)value);
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    return (vf)wasm_f32x4_pmin((vi)high, wasm_f32x4_pmax((vi)low, (vi)value));
}

VECTOR vi vi_min(vi a, vi b)
{
    return wasm_i32x4_min(a, b);
}

VECTOR vi vi_max(vi a, vi b)
{
    return wasm_i32x4_max(a, b);
}

VECTOR vi vi_abs(vi value)
{
    return wasm_i32x4_abs(value);
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    return (uint32_t)wasm_i32x4_bitmask(value);
}

VECTOR vi pairs_dot(vi a, vi b)
{
    return wasm_i32x4_dot_i16x8(a, b);
}

VECTOR vi pairs_abs(vi pair)
{
    return wasm_i16x8_abs(pair);
}

VECTOR vi pairs_min(vi a, vi b)
{
    return wasm_i16x8_min(a, b);
}

VECTOR bool vi_any(vi value)
{
    return wasm_v128_any_true(value);
}

VECTOR vi pairs_rectify(vi low, vi high, int32_t limit)
{
    const v128_t packed =
        wasm_u16x8_min(wasm_u16x8_narrow_i32x4(low, high), wasm_i16x8_splat((int16_t)limit));
    return wasm_i16x8_shuffle(packed, packed, 0, 4, 1, 5, 2, 6, 3, 7);
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    *even = __builtin_shufflevector(first, second, 0, 2, 4, 6);
    *odd = __builtin_shufflevector(first, second, 1, 3, 5, 7);
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    *first = __builtin_shufflevector(even, odd, 0, 4, 1, 5);
    *second = __builtin_shufflevector(even, odd, 2, 6, 3, 7);
}

#include "codec/kernels/generic/groups.h"
#include "codec/kernels/generic/table.h"

const kernel_table kernels_wasm = KERNEL_TABLE("wasm");
