/* The framing of a stream. It is a row of cells, each with one bit of a mark and one of a signal
 * among its payload. The marks repeat with every frame of 127 cells; the signal tells the frame's
 * number by its clock bits, and carries the lead in the others. */
#ifndef RADIO_FRAMING_STREAM_H
#define RADIO_FRAMING_STREAM_H

#include "radio/framing/budget.h"
#include "radio/framing/label.h"

enum {
    STREAM_FRAME_CELLS = 127,
    STREAM_MAX_FRAMES = 1 << 18,
    STREAM_CLOCK_SPACING = 4, /* cells */
    STREAM_LEAD_BYTES = 6,
    STREAM_LEAD_BITS = 240
};

/* What a stream says of itself before its header can be read. */
typedef struct stream_lead {
    uint64_t label; /* packed */
    uint32_t grade;
} stream_lead;

/* 0 or 1 for each cell of a frame. */
void stream_marks(uint32_t cell_kind, uint8_t marks[STREAM_FRAME_CELLS]);

/* The mark is a cell's first bit. */
static inline uint32_t stream_signal_place(uint32_t cell_bits)
{
    return cell_bits / 2 - 1;
}

/* Where payload bit `index` of a cell lies in it. */
static inline uint32_t stream_payload_place(uint32_t cell_bits, uint32_t index)
{
    return index + (index + 1 < stream_signal_place(cell_bits) ? 1 : 2);
}

/* Bit i is the signal of the frame's cell 4i. */
uint32_t stream_clock(uint64_t frame);
/* The signal of a cell is this, XORed with its bit of the lead if it has one. */
uint32_t stream_signal_whitening(uint64_t cell);
/* Which bit of the lead's codeword a cell carries; -1 for a clock bit. */
int stream_lead_index(uint64_t cell);

/* 0 or 1 for each bit of the codeword. */
void stream_lead_encode(stream_lead lead, uint8_t bits[STREAM_LEAD_BITS]);

#endif
