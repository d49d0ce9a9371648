/* Packets and cells as they go on the air, from the bits of the codewords. */
#ifndef RADIO_FRAMING_UNITS_H
#define RADIO_FRAMING_UNITS_H

#include "radio/framing/layout.h"
#include "radio/framing/stream.h"

/* The part of one codeword that some units hold. */
typedef struct air_excerpt {
    uint32_t offset, count;
    uint8_t *bits;
} air_excerpt;

typedef struct air_transmission {
    air_layout layout;
    air_excerpt *excerpts; /* the caller's: one for the header and for each other codeword */
    uint64_t label;
    uint8_t marks[STREAM_FRAME_CELLS], lead[STREAM_LEAD_BITS];
} air_transmission;

/* The layout is planned. */
void units_open(air_transmission *transmission, uint32_t id);
/* How many can be numbered, top-up included. */
uint32_t units_limit(air_framing framing);
/* Sets the offset and count of each excerpt for these units. The caller then supplies the bits. */
void units_select(air_transmission *transmission, uint32_t first, uint32_t count);
/* Any of the selected units, end to end, with the first bit in the MSB. */
void units_write(const air_transmission *transmission, uint32_t first, uint32_t count,
                 uint8_t *bytes);

#endif
