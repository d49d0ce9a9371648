/* The 44 bits that name a transmission and tell where its coded header lies. Every packet holds
 * them, and a stream repeats them in its lead. */
#ifndef RADIO_FRAMING_LABEL_H
#define RADIO_FRAMING_LABEL_H

#include "codec/base/random.h"

#include <stdbool.h>

enum { LABEL_BITS = 44, LABEL_SHARES = 512 };
/* A staged label is for a header below this size. Its share is a boost, a slope and a front. */
enum { STAGED_MAX_SIZE = 1 << 13, STAGED_SLOPES = 16, STAGED_FRONTS = 32 };
#define LABEL_MASK ((UINT64_C(1) << LABEL_BITS) - 1)

typedef struct air_label {
    uint32_t id;
    bool is_ordered; /* most important first, and not spread */
    uint32_t share;  /* of the header: see label_header_ratio() */
    uint32_t header_size;
    uint32_t tag;   /* label_tag() of the picture, within label_tag_mask() */
    bool is_staged; /* format 2's order: see staging.h */
} air_label;

/* A part of a row of positions: `part` in every `whole`, or the first `part` of the first. */
typedef struct air_ratio {
    uint64_t part, whole;
    bool comes_first;
    /* The first `front` more come at `boost` times that rate. */
    uint32_t boost, front;
} air_ratio;

/* Of a packed header: equal for all receptions of one picture. */
static inline uint64_t label_identity(const uint8_t *packed, uint32_t size)
{
    return random_hash(0, packed, size);
}

/* As many bits of a picture's identity as there is room for beside the header's size. */
uint32_t label_tag(uint64_t identity, uint32_t header_size);
/* A staged label has room for fewer of them. */
uint32_t label_tag_mask(const air_label *label);

static inline bool label_has_tag(const air_label *label, uint64_t identity)
{
    return (label_tag(identity, label->header_size) & label_tag_mask(label)) == label->tag;
}

/* Scrambled, so that the labels of similar pictures differ in many bits. */
uint64_t label_pack(const air_label *label);
air_label label_unpack(uint64_t bits);

/* Which positions hold the header in a transmission of `length` positions. Where that is not known
 * yet, UINT32_MAX gives all that can be told without it. */
air_ratio label_header_ratio(const air_label *label, uint64_t length);

/* How many of the first `count` positions belong to the part. `count` is below 2^32. */
static inline uint64_t ratio_taken(air_ratio ratio, uint64_t count)
{
    if (ratio.comes_first && count <= ratio.whole) {
        return count < ratio.part ? count : ratio.part;
    }
    const uint64_t even = count * ratio.part;
    const uint64_t front = ratio.front * ratio.whole;
    return (even + (even * ratio.boost < front ? even * ratio.boost : front)) / ratio.whole;
}

/* A staged label can ask for more bits than there are positions. */
static inline bool ratio_is_possible(air_ratio ratio)
{
    return ratio.part * (1 + ratio.boost) <= ratio.whole;
}

/* The position of the part's bit with this number. */
static inline uint64_t ratio_place(air_ratio ratio, uint64_t offset)
{
    if (ratio.comes_first && offset < ratio.part) {
        return offset;
    }
    const uint64_t early = ((offset + 1) * ratio.whole - 1) / (ratio.part * (1 + ratio.boost));
    const uint64_t late =
        offset < ratio.front ? 0 : ((offset + 1 - ratio.front) * ratio.whole - 1) / ratio.part;
    return early > late ? early : late;
}

#endif
