/* Which bit of which codeword lies at each position of a transmission's payload. Every stretch of
 * positions holds consecutive bits of each codeword, and the row goes on past the end as top-up. */
#ifndef FORMAT_AIR_LAYOUT_H
#define FORMAT_AIR_LAYOUT_H

#include "format/air/budget.h"
#include "format/air/label.h"
#include "format/file.h"

/* Positions are below the first; one walk covers at most the second. */
#define LAYOUT_MAX_POSITIONS UINT64_C(0xFFFFFFFF)
enum { LAYOUT_MAX_WALK = 1 << 16 };

typedef struct air_layout {
    air_framing framing;
    air_label label;
    uint64_t units; /* without a top-up */
    air_ratio header;
    uint32_t codeword_count; /* without the header */
    uint64_t *sums;          /* [i]: the lengths of the first i of those */
    uint64_t filler;         /* positions that are left over after them */
    uint32_t *places;        /* room for a walk */
} air_layout;

/* The default framing for this packet size, which is 0 for a stream. */
air_framing layout_framing(const jscc_file *file, uint32_t packet_size);
/* The label that a sender gives the picture, with an id of 0. False if it is too long to send. */
bool layout_label(const jscc_file *file, air_framing framing, bool is_ordered, air_label *label);

/* Release it on failure too. */
jscc_status layout_init(air_layout *layout, const jscc_file *file, air_framing framing,
                        bool is_ordered, jscc_error *error);
void layout_release(air_layout *layout);

/* The positions that are sent without a top-up. */
static inline uint64_t layout_length(const air_layout *layout)
{
    return layout->units * air_unit_payload(layout->framing);
}

/* Bit `offset + i` of the codeword lies at `places[i]`, counted from the start of the walk. */
typedef void (*layout_visitor)(void *user, uint32_t codeword, uint32_t offset,
                               const uint32_t *places, uint32_t count);

/* Visits the codewords that have bits in this stretch, in order. Packet number n is the stretch of
 * air_unit_payload() positions that starts at n times as many. */
void layout_walk(const air_layout *layout, uint64_t first, uint32_t count, layout_visitor visit,
                 void *user);

#endif
