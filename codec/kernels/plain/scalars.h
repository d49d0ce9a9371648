/* Vectors of one value. These define the results. */
#include <math.h>

enum { WIDTH = 1 };
#define KERNELS_ARE_SCALAR

#include "codec/kernels/generic/vector.h"

VECTOR vi vi_load_short(const int16_t *from)
{
    return *from;
}

VECTOR vi vi_load_unsigned_short(const uint16_t *from)
{
    return *from;
}

VECTOR vi vi_load_bytes(const uint8_t *from)
{
    return *from;
}

VECTOR void vi_store_short(int16_t *to, vi value)
{
    *to = (int16_t)value;
}

VECTOR vf vf_from_whole(vi value)
{
    return (float)value;
}

VECTOR vf vf_floor(vf value)
{
    return floorf(value);
}

VECTOR vf vf_clamp(vf value, vf low, vf high)
{
    value = value > low ? value : low;
    return value < high ? value : high;
}

VECTOR vi vi_min(vi a, vi b)
{
    return a < b ? a : b;
}

VECTOR vi vi_max(vi a, vi b)
{
    return a > b ? a : b;
}

VECTOR vi vi_abs(vi value)
{
    return value < 0 ? -value : value;
}

VECTOR uint32_t vi_negative_lanes(vi value)
{
    return value < 0;
}

VECTOR vi pairs_dot(vi a, vi b)
{
    return (int16_t)a * (int16_t)b + (a >> 16) * (b >> 16);
}

VECTOR vi pairs_abs(vi pair)
{
    return vi_abs((int16_t)pair) | vi_shift_left(vi_abs(pair >> 16), 16);
}

VECTOR vi pairs_min(vi a, vi b)
{
    return vi_min(a & 0xFFFF, b & 0xFFFF) | vi_shift_left(vi_min(a >> 16, b >> 16), 16);
}

VECTOR bool vi_any(vi value)
{
    return value != 0;
}

VECTOR vi pairs_rectify(vi low, vi high, int32_t limit)
{
    return vi_clamp(low, 0, limit) | vi_shift_left(vi_clamp(high, 0, limit), 16);
}

VECTOR void vf_unzip(vf first, vf second, vf *even, vf *odd)
{
    *even = first;
    *odd = second;
}

VECTOR void vf_zip(vf even, vf odd, vf *first, vf *second)
{
    *first = even;
    *second = odd;
}
