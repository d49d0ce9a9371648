/* The 44 bits that name a transmission and tell where its coded header lies. Every packet holds
 * them, and a stream repeats them in its lead. */
#ifndef FORMAT_AIR_LABEL_H
#define FORMAT_AIR_LABEL_H

#include <stdbool.h>
#include <stdint.h>

enum { LABEL_BITS = 44, LABEL_SHARES = 512 };
#define LABEL_MASK ((UINT64_C(1) << LABEL_BITS) - 1)

typedef struct air_label {
    uint32_t id;
    bool is_ordered; /* most important first, and not spread */
    uint32_t share;  /* of the header: see label_header_ratio() */
    uint32_t header_size;
    uint32_t tag; /* label_tag() of the picture */
} air_label;

/* A part of a row of positions: `part` in every `whole`, or the first `part` of the first. */
typedef struct air_ratio {
    uint64_t part, whole;
    bool comes_first;
} air_ratio;

/* As many bits of a picture's identity as there is room for beside the header's size. */
uint32_t label_tag(uint64_t identity, uint32_t header_size);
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
    return count * ratio.part / ratio.whole;
}

#endif
