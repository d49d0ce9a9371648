/* Which bit of which codeword lies at each position of a transmission's payload. Every stretch of
 * positions holds consecutive bits of each codeword, and the row goes on past the end as top-up. */
#ifndef RADIO_FRAMING_LAYOUT_H
#define RADIO_FRAMING_LAYOUT_H

#include "codec/header/header.h"
#include "radio/framing/budget.h"
#include "radio/framing/label.h"

/* Positions are below this. */
#define LAYOUT_MAX_POSITIONS UINT64_C(0xFFFFFFFF)

/* What the air forms need to know of a picture. */
typedef struct air_picture {
    const codec_header *header;
    uint32_t packed_size;
    uint64_t identity;
} air_picture;

typedef struct air_layout {
    air_framing framing;
    air_label label;
    uint64_t units; /* without a top-up */
    air_ratio header;
    const codec_header *picture; /* the caller's */
    uint32_t codeword_count;     /* without the header */
    uint64_t filler;             /* positions that are left over after them */
    /* The caller's memory. */
    uint32_t *sums;   /* [i]: the lengths of the first i codewords, up to all of them */
    uint32_t *places; /* for two numbers for each position of the longest walk */
    uint32_t longest_walk;
} air_layout;

/* The default framing for this packet size, which is 0 for a stream. */
air_framing layout_framing(air_picture picture, uint32_t packet_size);
/* Fills in all but the caller's memory, which is set. False if it is too long to send. */
bool layout_plan(air_layout *layout, air_picture picture, air_framing framing, bool is_ordered);

/* The positions that are sent without a top-up. */
static inline uint64_t layout_length(const air_layout *layout)
{
    return layout->units * air_unit_payload(layout->framing);
}

/* Bit `offset + i` of the codeword lies at `places[i]`, counted from the start of the walk. */
typedef void (*layout_visitor)(void *user, uint32_t codeword, uint32_t offset,
                               const uint32_t *places, uint32_t count);

/* Visits each codeword's bits in this stretch in order, though not always at once. Packet number n
 * is the stretch of air_unit_payload() positions that starts at n times as many. */
void layout_walk(const air_layout *layout, uint64_t first, uint32_t count, layout_visitor visit,
                 void *user);

/* The same, with the positions named by what the caller has put in `layout->places`. */
void layout_walk_named(const air_layout *layout, uint64_t first, uint32_t count,
                       layout_visitor visit, void *user);
/* The same without any places, for a stretch of any length. */
void layout_measure(const air_layout *layout, uint64_t first, uint32_t count, layout_visitor visit,
                    void *user);

#endif
