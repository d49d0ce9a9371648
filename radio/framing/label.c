#include "radio/framing/label.h"

enum { SIZE_AND_TAG_BITS = 24, SIZE_CLASSES = 4 };
/* A label is staged where it has one of these classes, and its size would fit a lower one. */
enum { SHORT_STAGED_CLASS = 2, LONG_STAGED_CLASS = 1, STAGED_SIZE_AND_TAG_BITS = 21 };
enum { STAGED_WHOLE = 1024 };
/* Where the other fields start. */
enum { SHARE_AT = 26, ORDER_AT = 35, ID_AT = 36 };

#define SCRAMBLER UINT64_C(0x9E3779B97F5)
#define SCRAMBLER_INVERSE UINT64_C(0x18A4E8F1C5D)

static const uint32_t size_bits[SIZE_CLASSES] = {7, 10, 13, 22};

static uint32_t size_class(uint32_t header_size)
{
    uint32_t found = 0;
    while (found + 1 < SIZE_CLASSES && header_size >> size_bits[found] != 0) {
        found++;
    }
    return found;
}

static uint32_t tag_bits(uint32_t class_index)
{
    return SIZE_AND_TAG_BITS - size_bits[class_index];
}

uint32_t label_tag(uint64_t identity, uint32_t header_size)
{
    return (uint32_t)(identity >> (64 - tag_bits(size_class(header_size))));
}

static uint32_t staged_class(uint32_t header_size)
{
    return size_class(header_size) < 2 ? SHORT_STAGED_CLASS : LONG_STAGED_CLASS;
}

static uint32_t staged_tag_bits(uint32_t class_index)
{
    return STAGED_SIZE_AND_TAG_BITS - size_bits[class_index == SHORT_STAGED_CLASS ? 1 : 2];
}

/* The bits at the end of a picture's tag that this label leaves out. */
static uint32_t tag_shift(const air_label *label)
{
    const uint32_t widened = size_class(label->header_size) == 0 ? size_bits[1] - size_bits[0] : 0;
    return label->is_staged ? SIZE_AND_TAG_BITS - STAGED_SIZE_AND_TAG_BITS + widened : 0;
}

uint32_t label_tag_mask(const air_label *label)
{
    return UINT32_MAX << tag_shift(label);
}

/* Its own inverse, when given the inverse factor. */
static uint64_t scramble(uint64_t bits, uint64_t factor)
{
    for (int round = 0; round < 2; round++) {
        bits = (bits ^ bits >> LABEL_BITS / 2) * factor & LABEL_MASK;
    }
    return bits ^ bits >> LABEL_BITS / 2;
}

uint64_t label_pack(const air_label *label)
{
    const uint32_t class_index =
        label->is_staged ? staged_class(label->header_size) : size_class(label->header_size);
    const uint32_t width = label->is_staged ? staged_tag_bits(class_index) : tag_bits(class_index);
    const uint64_t fields = (uint64_t)label->id << ID_AT |
                            (uint64_t)(label->is_ordered && !label->is_staged) << ORDER_AT |
                            (uint64_t)label->share << SHARE_AT | class_index << SIZE_AND_TAG_BITS |
                            label->header_size << width | label->tag >> tag_shift(label);
    return scramble(fields, SCRAMBLER);
}

air_label label_unpack(uint64_t bits)
{
    bits = scramble(bits, SCRAMBLER_INVERSE);
    const uint32_t class_index = bits >> SIZE_AND_TAG_BITS & 3;
    const uint32_t size_and_tag = bits & ((1U << SIZE_AND_TAG_BITS) - 1);
    const bool is_staged =
        (class_index == SHORT_STAGED_CLASS || class_index == LONG_STAGED_CLASS) &&
        size_and_tag >> STAGED_SIZE_AND_TAG_BITS == 0;
    const uint32_t width = is_staged ? staged_tag_bits(class_index) : tag_bits(class_index);
    air_label label = {.id = bits >> ID_AT & 255,
                       .is_ordered = (bits >> ORDER_AT & 1) != 0,
                       .share = bits >> SHARE_AT & (LABEL_SHARES - 1),
                       .header_size = size_and_tag >> width,
                       .tag = size_and_tag & ((1U << width) - 1)};
    if (is_staged) {
        label.share += label.is_ordered ? LABEL_SHARES : 0;
        label.is_staged = label.is_ordered = true;
        label.tag <<= tag_shift(&label);
    }
    return label;
}

air_ratio label_header_ratio(const air_label *label, uint64_t length)
{
    if (label->is_staged) {
        const uint32_t slope = label->share / STAGED_FRONTS % STAGED_SLOPES;
        const uint32_t front = label->share % STAGED_FRONTS;
        return (air_ratio){(2 + slope % 2) << slope / 2, STAGED_WHOLE, false,
                           label->share < LABEL_SHARES ? 4 : 16,
                           (label->header_size * (8 + front % 8) << front / 8) / 2};
    }
    /* A floating-point number that rises with the code, from 2^-16 to 63/64. */
    const uint64_t mantissa = 32 + label->share % 32;
    const uint32_t exponent = label->share / 32;
    if (!label->is_ordered) {
        return (air_ratio){.part = mantissa, .whole = UINT64_C(1) << (21 - exponent)};
    }
    const uint64_t bits = (label->header_size * mantissa << exponent) / 8;
    return (air_ratio){bits < length ? bits : length, length, true, 0, 0};
}
