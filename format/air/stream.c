#include "format/air/stream.h"

#include "codec/block.h"
#include "format/air/whitening.h"
#include "format/buffer.h"

enum {
    MARK_DEGREE = 7,
    LEAD_BYTES = 6,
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
    const uint64_t place = cell % STREAM_FRAME_CELLS;
    const uint64_t word =
        STREAM_CLOCK_SPACING * (cell / STREAM_FRAME_CELLS) + place % STREAM_CLOCK_SPACING;
    return whitening_word(WHITEN_SIGNAL, word) >> place / STREAM_CLOCK_SPACING & 1;
}

int stream_lead_index(uint64_t cell)
{
    const uint64_t place = cell % STREAM_FRAME_CELLS;
    if (place % STREAM_CLOCK_SPACING == 0) {
        return -1;
    }
    const uint64_t in_frame = place - place / STREAM_CLOCK_SPACING - 1;
    return (int)((cell / STREAM_FRAME_CELLS * LEAD_BITS_IN_FRAME + in_frame) % STREAM_LEAD_BITS);
}

codec_status stream_lead_encode(stream_lead lead, uint8_t bits[STREAM_LEAD_BITS])
{
    uint8_t bytes[LEAD_BYTES];
    uint8_t packed[STREAM_LEAD_BITS / 8] = {0};
    store_number(bytes, (uint64_t)lead.grade << LABEL_BITS | lead.label, LEAD_BYTES);
    const codec_status status = codec_block_encode(bytes, LEAD_BYTES, 0, STREAM_LEAD_BITS, packed);
    for (size_t i = 0; i < STREAM_LEAD_BITS; i++) {
        bits[i] = packed[i / 8] >> (7 - i % 8) & 1;
    }
    return status;
}

codec_status stream_lead_decode(const float soft[STREAM_LEAD_BITS], stream_lead *lead)
{
    uint8_t bytes[LEAD_BYTES];
    const codec_status status = codec_block_decode(soft, STREAM_LEAD_BITS, LEAD_BYTES, bytes);
    if (status != CODEC_OK) {
        return status;
    }
    const uint64_t bits = load_number(bytes, LEAD_BYTES);
    *lead = (stream_lead){bits & LABEL_MASK, (uint32_t)(bits >> LABEL_BITS)};
    return lead->grade < AIR_GRADES ? CODEC_OK : CODEC_UNDECODABLE;
}
