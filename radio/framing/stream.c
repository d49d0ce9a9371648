#include "radio/framing/stream.h"

#include "codec/code/block.h"
#include "radio/framing/whitening.h"

enum {
    MARK_DEGREE = 7,
    LEAD_SCRATCH_WORDS = 192, /* at least block_scratch_words() */
    LEAD_BITS_IN_FRAME = STREAM_FRAME_CELLS - STREAM_FRAME_CELLS / STREAM_CLOCK_SPACING - 1
};

/* Gold sequences: neither a shift of one, nor another, agrees with it in more than 72 places. */
void stream_marks(uint32_t cell_kind, uint8_t marks[STREAM_FRAME_CELLS])
{
    uint8_t maximal[STREAM_FRAME_CELLS] = {1};
    for (size_t i = MARK_DEGREE; i < STREAM_FRAME_CELLS; i++) {
        maximal[i] = maximal[i - MARK_DEGREE] ^ maximal[i - MARK_DEGREE + 1];
    }
    for (uint32_t i = 0; i < STREAM_FRAME_CELLS; i++) {
        marks[i] =
            maximal[(i + cell_kind) % STREAM_FRAME_CELLS] ^ maximal[3 * i % STREAM_FRAME_CELLS];
    }
}

uint32_t stream_clock(uint64_t frame)
{
    return (uint32_t)whitening_word(WHITEN_SIGNAL, STREAM_CLOCK_SPACING * frame);
}

uint32_t stream_signal_whitening(uint64_t cell)
{
    const uint32_t place = (uint32_t)cell % STREAM_FRAME_CELLS;
    const uint32_t word =
        STREAM_CLOCK_SPACING * ((uint32_t)cell / STREAM_FRAME_CELLS) + place % STREAM_CLOCK_SPACING;
    return whitening_word(WHITEN_SIGNAL, word) >> place / STREAM_CLOCK_SPACING & 1;
}

int stream_lead_index(uint64_t cell)
{
    const uint32_t place = (uint32_t)cell % STREAM_FRAME_CELLS;
    if (place % STREAM_CLOCK_SPACING == 0) {
        return -1;
    }
    const uint32_t in_frame = place - place / STREAM_CLOCK_SPACING - 1;
    return (int)(((uint32_t)cell / STREAM_FRAME_CELLS * LEAD_BITS_IN_FRAME + in_frame) %
                 STREAM_LEAD_BITS);
}

void stream_lead_encode(stream_lead lead, uint8_t bits[STREAM_LEAD_BITS])
{
    uint8_t bytes[STREAM_LEAD_BYTES];
    uint8_t packed[STREAM_LEAD_BITS / 8] = {0};
    store_number(bytes, (uint64_t)lead.grade << LABEL_BITS | lead.label, STREAM_LEAD_BYTES);
    uint16_t scratch[LEAD_SCRATCH_WORDS];
    block_encode_in(bytes, STREAM_LEAD_BYTES, 0, STREAM_LEAD_BITS, packed, scratch);
    for (size_t i = 0; i < STREAM_LEAD_BITS; i++) {
        bits[i] = packed[i / 8] >> (7 - i % 8) & 1;
    }
}
