/* The types of sample that demodulators write, and rows of symbols from them. */
#include "radio/detect/readings.h"

#include "radio/symbols/level.h"

#include <math.h>
#include <string.h>

enum { ORDER_SAMPLE = 1 << 14 };

/* Larger floats are taken for damage, so that their sums stay finite. */
#define LARGEST_VALUE 1e30

typedef struct sample_type {
    air_format format;
    uint8_t size; /* of one number; 0 for a bit */
    bool is_complex;
} sample_type;

static const sample_type types[] = {
    {AIR_FLOAT32, 4, false}, {AIR_FLOAT32, 4, true},   {AIR_FLOAT64, 8, false},
    {AIR_FLOAT64, 8, true},  {AIR_UNPACKED, 1, false}, {AIR_INT8, 1, false},
    {AIR_INT16, 2, false},   {AIR_INT16, 2, true},     {AIR_BITS, 0, false}};

/* What else has to be known to read the numbers. */
typedef struct number_layout {
    sample_type type;
    bool is_unsigned, is_big_endian;
} number_layout;

static size_t pitch_of(const sample_type *type)
{
    return type->size != 0 ? (size_t)type->size << type->is_complex : 1;
}

static bool is_float(const sample_type *type)
{
    return type->format == AIR_FLOAT32 || type->format == AIR_FLOAT64;
}

bool samples_next_reading(sample_reading *reading, air_format format)
{
    if (reading->type != NULL && ++reading->alignment < pitch_of(reading->type)) {
        return true;
    }
    const air_format wanted = format == AIR_PACKETS ? AIR_BITS : format;
    const sample_type *type = reading->type != NULL ? reading->type + 1 : types;
    for (; type < types + sizeof types / sizeof *types; type++) {
        if (wanted == AIR_ANY || wanted == type->format) {
            *reading = (sample_reading){type, 0};
            return true;
        }
    }
    return false;
}

bool samples_could_be(block_traits block, sample_reading reading)
{
    const size_t top = (reading.alignment + reading.type->size + LANES - 1) % LANES;
    const uint32_t own = 1U << top;
    const uint32_t opposite = 1U << (top + LANES / 2) % LANES;
    if (block.is_constant || (block.is_noisy_floats && !is_float(reading.type))) {
        return false;
    }
    switch (reading.type->format) {
    case AIR_FLOAT32:
        return (block.exponents & (own | opposite)) != 0 &&
               ((block.exponents | (reading.type->is_complex ? block.zeros : 0)) &
                (own | opposite)) == (own | opposite);
    case AIR_FLOAT64:
        return (block.exponents & (own | opposite)) == own;
    case AIR_UNPACKED:
        return block.has_few_values;
    case AIR_INT8:
        return block.is_uneven[0] && block.is_uneven[1];
    case AIR_INT16:
        return block.is_uneven[top % 2] && block.has_two_kinds;
    default:
        return !block.is_text;
    }
}

/* Unsigned integers come out with their middle at zero. */
static inline float number_at(const uint8_t *bytes, number_layout layout)
{
    const size_t size = layout.type.size;
    if (!is_float(&layout.type)) {
        const int top = bytes[size - 1] ^ (layout.is_unsigned ? 0x80 : 0);
        return (float)(size == 1 ? (int8_t)top : (int16_t)(top << 8 | bytes[0]));
    }
    double value;
    if (size == sizeof(float)) {
        const uint32_t big = (uint32_t)load_number(bytes, sizeof big);
        const uint32_t bits = layout.is_big_endian ? big : __builtin_bswap32(big);
        float single;
        memcpy(&single, &bits, sizeof single);
        value = single;
    } else {
        const uint64_t bits = bits_load_word(bytes);
        memcpy(&value, &bits, sizeof value);
    }
    return fabs(value) < LARGEST_VALUE ? (float)value : 0;
}

/* A float's top byte lies between the next highest and the lowest of a neighbour. Only the first of
 * those favours some values. `bytes` ends with such a top byte every four. */
static bool reads_as_big_endian(const uint8_t *bytes, size_t size)
{
    int32_t seen[2][16] = {{0}};
    const size_t step = 4 * (size / 4 / ORDER_SAMPLE + 1);
    for (size_t at = 3; at + 1 < size; at += step) {
        seen[0][bytes[at - 1] >> 4]++;
        seen[1][bytes[at + 1] >> 4]++;
    }
    const double mean = (double)size / (double)step / 16;
    double squares[2] = {0, 0};
    for (size_t i = 0; i < 16; i++) {
        squares[0] += pow(seen[0][i] - mean, 2);
        squares[1] += pow(seen[1][i] - mean, 2);
    }
    /* Floats that were made from integers have zeros in their lowest bytes. */
    return squares[1] > squares[0] + 40 * mean && seen[1][0] < 8 * mean;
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
static double angle_of_axis(const uint8_t *bytes, int64_t count, number_layout layout)
{
    double squares[2] = {0, 0};
    for (int64_t i = 0; i < count; i += 7) {
        const uint8_t *sample = bytes + (size_t)i * pitch_of(&layout.type);
        const double x = number_at(sample, layout);
        const double y = number_at(sample + layout.type.size, layout);
        const double power = x * x + y * y + 1e-300;
        squares[0] += (x * x - y * y) / power;
        squares[1] += 2 * x * y / power;
    }
    return atan2(squares[1], squares[0]) / 2;
}

static void read_values(const uint8_t *bytes, number_layout layout, symbol_row *row)
{
    const double angle = layout.type.is_complex ? angle_of_axis(bytes, row->count, layout) : 0;
    const float axis[2] = {(float)cos(angle), (float)sin(angle)};
    for (int64_t i = 0; i < row->count; i++, bytes += pitch_of(&layout.type)) {
        row->values[i] = axis[0] * number_at(bytes, layout);
        if (layout.type.is_complex) {
            row->values[i] += axis[1] * number_at(bytes + layout.type.size, layout);
        }
    }
    level_centre(row->values, (size_t)row->count);
    row_slice(row);
}

bool samples_read(const uint8_t *bytes, sample_reading reading, symbol_row *row)
{
    const sample_type *type = reading.type;
    const size_t pitch = pitch_of(type);
    size_t start = row->source.start + reading.alignment;
    if (start + pitch > row->source.end) {
        return true;
    }
    number_layout layout = {*type, false, false};
    if (type->format == AIR_FLOAT32 &&
        reads_as_big_endian(bytes + start, row->source.end - start)) {
        layout.is_big_endian = true;
        start = row->source.start + (reading.alignment + 3) % pitch;
    }
    const size_t count = (row->source.end - start) / pitch;
    const bool is_soft = type->format != AIR_BITS && type->format != AIR_UNPACKED;
    row->source = (byte_range){start, start + count * pitch};
    row->count = (int64_t)(type->format == AIR_BITS ? 8 * count : count);
    row->format = type->format;
    row->ambiguity = type->is_complex ? ROW_IN_ORDER : ROW_ANY_QPSK_LOCK;
    if (!row_allocate(row, is_soft)) {
        return false;
    }
    bytes += start;
    if (is_soft) {
        layout.is_unsigned =
            !is_float(type) && !type->is_complex && reads_as_unsigned(bytes, count * pitch, type);
        read_values(bytes, layout, row);
    } else if (type->format == AIR_BITS) {
        row->ambiguity = ROW_ANY_BIT_ORDER;
        memcpy(row->signs, bytes, count);
    } else {
        for (size_t i = 0; i < count; i++) {
            bits_put(row->signs, i, bytes[i] & 1);
        }
    }
    return true;
}
