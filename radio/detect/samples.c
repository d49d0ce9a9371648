#include "radio/detect/samples.h"

#include "radio/symbols/level.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    JUDGED_BYTES = 4096, /* at a time */
    /* In octaves: the floats of a signal are close in size, and other bytes read as floats are not.
     */
    FLOAT_SPREAD = 6,
    FLOAT_RANGE = 100,
    /* About half of all bytes lie outside this range, and no signal's top byte does. */
    TOP_BYTE_OF_ONE = 0x3F,
    TOP_BYTE_RANGE = 30
};

/* Larger floats are taken for damage, so that their sums stay finite. */
#define LARGEST_VALUE 1e30

typedef struct sample_type {
    air_format format;
    uint8_t size; /* of one number; 0 for a bit */
    bool is_complex, is_big_endian;
} sample_type;

static const sample_type types[] = {{AIR_FLOAT32, 4, false, false}, {AIR_FLOAT32, 4, true, false},
                                    {AIR_FLOAT64, 8, false, false}, {AIR_FLOAT64, 8, true, false},
                                    {AIR_FLOAT32, 4, false, true},  {AIR_UNPACKED, 1, false, false},
                                    {AIR_INT8, 1, false, false},    {AIR_INT16, 2, false, false},
                                    {AIR_INT16, 2, true, false},    {AIR_BITS, 0, false, false}};

static size_t alignments(const sample_type *type)
{
    return type->size != 0 ? (size_t)type->size << type->is_complex : 1;
}

size_t samples_reading_count(void)
{
    size_t count = 0;
    for (size_t i = 0; i < sizeof types / sizeof *types; i++) {
        count += alignments(&types[i]);
    }
    return count;
}

static bool is_float(const sample_type *type)
{
    return type->format == AIR_FLOAT32 || type->format == AIR_FLOAT64;
}

static inline uint64_t load(const uint8_t *bytes, size_t size, bool is_big_endian)
{
    uint64_t bits = 0;
    for (size_t i = 0; i < size; i++) {
        bits = bits << 8 | bytes[is_big_endian ? i : size - 1 - i];
    }
    return bits;
}

/* Unsigned integers come out with their middle at zero. */
static inline float number_at(const uint8_t *bytes, const sample_type *type, bool is_unsigned)
{
    const int top = bytes[type->size - 1] ^ (is_unsigned ? 0x80 : 0);
    if (!is_float(type)) {
        return (float)(type->size == 1 ? (int8_t)top : (int16_t)(top << 8 | bytes[0]));
    }
    double value;
    if (type->size == sizeof(float)) {
        const uint32_t bits = (uint32_t)load(bytes, sizeof bits, type->is_big_endian);
        float single;
        memcpy(&single, &bits, sizeof single);
        value = single;
    } else {
        const uint64_t bits = load(bytes, sizeof bits, false);
        memcpy(&value, &bits, sizeof value);
    }
    return fabs(value) < LARGEST_VALUE ? (float)value : 0;
}

/* Each number is compared with the same part of the sample before. Zeros say nothing. */
static bool could_be_floats(const uint8_t *bytes, size_t size, const sample_type *type)
{
    const size_t top = type->is_big_endian ? 0 : type->size - 2U;
    const size_t pitch = alignments(type);
    const int shift = type->size == sizeof(float) ? 7 : 4;
    const int one = 0x3FFF >> shift;
    size_t close = 0;
    size_t far = 0;
    for (size_t at = top; at + pitch + 2 <= size && far <= size / type->size / 4;
         at += type->size) {
        const int a = (int)(load(bytes + at, 2, type->is_big_endian) & 0x7FFF) >> shift;
        const int b = (int)(load(bytes + at + pitch, 2, type->is_big_endian) & 0x7FFF) >> shift;
        const bool is_close = a - b <= FLOAT_SPREAD && b - a <= FLOAT_SPREAD &&
                              a > one - FLOAT_RANGE && a < one + FLOAT_RANGE;
        close += a != 0 && b != 0 && is_close;
        far += a != 0 && b != 0 && !is_close;
    }
    return close > 4 * far && close >= 16;
}

/* The top bytes of a signal's integers favour some values, and packed bits do not. */
static bool could_be_integers(const uint8_t *bytes, size_t size, const sample_type *type)
{
    uint16_t seen[256] = {0};
    size_t pairs = 0;
    size_t count = 0;
    for (size_t at = type->size - 1U; at < size; at += type->size, count++) {
        pairs += seen[bytes[at]]++;
    }
    /* Random bytes give count^2 / 512 equal pairs. Zeros may be what another reading has taken. */
    const size_t zeros = seen[0];
    const size_t others = count - zeros;
    pairs -= zeros * (zeros - (zeros != 0)) / 2;
    const double expected = (double)others * (double)others / 512;
    return (double)pairs > expected + 5 * sqrt(expected) + 4;
}

/* Integers and wide text can imitate the exponents of floats, but not the even spread of the byte
 * two below. Every eighth byte serves for floats of both sizes. */
static bool has_exponents_at(const air_window *window, size_t top)
{
    const sample_type word = {.size = sizeof(double)};
    size_t nonzero = 0;
    for (size_t at = top; at < window->size; at += word.size) {
        const int exponent = window->bytes[at] & 0x7F;
        if (exponent != 0 && abs(exponent - TOP_BYTE_OF_ONE) > TOP_BYTE_RANGE) {
            return false;
        }
        nonzero += exponent != 0 && at >= 2 && window->bytes[at - 2] != 0;
    }
    for (size_t at = top + word.size - 1; at + JUDGED_BYTES <= window->size; at += JUDGED_BYTES) {
        if (could_be_integers(window->bytes + at, JUDGED_BYTES, &word)) {
            return false;
        }
    }
    return nonzero > window->size / word.size / 4 * 3;
}

bool samples_are_all_floats(const air_window *window)
{
    for (size_t top = 0; top < sizeof(double) && window->size >= 2 * JUDGED_BYTES; top++) {
        if (has_exponents_at(window, top)) {
            return true;
        }
    }
    return false;
}

static bool could_be(const uint8_t *bytes, size_t size, const sample_type *type)
{
    /* Only single bytes can do without their top bit, as text does. */
    size_t low = 0;
    while (type->size != 1 && low < size && bytes[low] < 0x80) {
        low++;
    }
    if (memcmp(bytes, bytes + 1, size - 1) == 0) {
        return false;
    }
    if (low == size && (type->size == 0 || memchr(bytes, 0, size) == NULL)) {
        return false;
    }
    if (type->size == 0) {
        return true;
    }
    return is_float(type) ? could_be_floats(bytes, size, type)
                          : could_be_integers(bytes, size, type);
}

/* Signed bytes wrap at 128 and unsigned ones at 0. The wrap is where the values are clipped, or
 * else where fewer of them lie. */
static bool reads_as_unsigned(const uint8_t *bytes, size_t size, const sample_type *type)
{
    size_t seen[256] = {0};
    for (size_t at = type->size - 1U; at < size; at += type->size) {
        seen[bytes[at]]++;
    }
    size_t about_zero = 0;
    size_t about_middle = 0;
    for (size_t i = 2; i < 18; i++) {
        about_zero += seen[i] + seen[255 - i];
        about_middle += seen[128 + i] + seen[127 - i];
    }
    if (8 * seen[127] > about_middle + 64 && 8 * (seen[128] + seen[129]) > about_middle + 64 &&
        seen[127] > 3 * seen[125]) {
        return false;
    }
    const bool is_clipped = type->size == 1 && seen[255] > 3 * seen[253] + 8 &&
                            seen[0] > 3 * seen[2] + 8 && seen[255] > 3 * seen[1];
    return is_clipped || about_middle > about_zero + seen[255];
}

/* The symbols of BPSK lie along a line, whose angle is half that of their squares. */
static void find_axis(const uint8_t *bytes, const symbol_row *row, const sample_type *type,
                      float axis[2])
{
    double squares[2] = {0, 0};
    for (int64_t i = 0; i < row->count; i += 7) {
        const uint8_t *sample = bytes + (size_t)i * alignments(type);
        const double x = number_at(sample, type, false);
        const double y = number_at(sample + type->size, type, false);
        const double power = x * x + y * y + 1e-300;
        squares[0] += (x * x - y * y) / power;
        squares[1] += 2 * x * y / power;
    }
    const double angle = atan2(squares[1], squares[0]) / 2;
    axis[0] = (float)cos(angle);
    axis[1] = (float)sin(angle);
}

static void read_values(const uint8_t *bytes, size_t size, const sample_type *type, symbol_row *row)
{
    const bool is_unsigned =
        !is_float(type) && !type->is_complex && reads_as_unsigned(bytes, size, type);
    float axis[2] = {1, 0};
    if (type->is_complex) {
        find_axis(bytes, row, type, axis);
    }
    for (int64_t i = 0; i < row->count; i++, bytes += alignments(type)) {
        row->values[i] = axis[0] * number_at(bytes, type, is_unsigned);
        if (type->is_complex) {
            row->values[i] += axis[1] * number_at(bytes + type->size, type, false);
        }
    }
    level_centre(row->values, (size_t)row->count);
    for (size_t i = 0; i < (size_t)row->count; i++) {
        row->signs[i / 8] |= (uint8_t)((row->values[i] > 0) << (7 - i % 8));
    }
}

/* From the block before the first that could be such samples, to the block after the last. */
static size_t find_stretch(const air_window *window, const sample_type *type, size_t *start)
{
    const size_t alignment = *start;
    size_t end = 0;
    for (size_t at = alignment; at < window->size; at += JUDGED_BYTES) {
        const size_t left = window->size - at;
        if (could_be(window->bytes + at, left < JUDGED_BYTES ? left : JUDGED_BYTES, type)) {
            *start = end != 0 ? *start : (at > alignment ? at - JUDGED_BYTES : at);
            end = left < 2 * JUDGED_BYTES ? window->size : at + 2 * JUDGED_BYTES;
        }
    }
    return end != 0 ? end - *start : 0;
}

bool samples_read(air_window *window, size_t reading, symbol_row *row)
{
    const sample_type *type = types;
    for (; reading >= alignments(type); type++) {
        reading -= alignments(type);
    }
    *row = (symbol_row){.window = window,
                        .format = type->format,
                        .start = reading,
                        .sample_bits = type->size != 0 ? 8 * alignments(type) : 1};
    const bool is_wanted = window_allows(window, type->format) ||
                           (type->format == AIR_BITS && window->format == AIR_PACKETS);
    const size_t size = is_wanted ? find_stretch(window, type, &row->start) : 0;
    const bool is_soft = type->size != 0 && type->format != AIR_UNPACKED;
    row->count = (int64_t)(8 * size / row->sample_bits);
    if (row->count == 0 || !row_allocate(row, is_soft)) {
        return row->count == 0;
    }
    const uint8_t *bytes = window->bytes + row->start;
    if (is_soft) {
        read_values(bytes, size, type, row);
    } else if (type->size == 0) {
        memcpy(row->signs, bytes, size);
    } else {
        for (size_t i = 0; i < size; i++) {
            row->signs[i / 8] |= (uint8_t)((bytes[i] & 1) << (7 - i % 8));
        }
    }
    return true;
}
