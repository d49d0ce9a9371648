#include "radio/framing/units.h"

#include "codec/base/maths.h"
#include "radio/framing/packet.h"

#include <string.h>

void units_open(air_transmission *transmission, uint32_t id)
{
    air_layout *layout = &transmission->layout;
    layout->label.id = id;
    transmission->label = label_pack(&layout->label);
    if (layout->framing.packet_size == 0) {
        stream_marks(layout->framing.cell_kind, transmission->marks);
        stream_lead_encode((stream_lead){transmission->label, layout->framing.grade},
                           transmission->lead);
    }
}

uint32_t units_limit(air_framing framing)
{
    return maths_min((uint32_t)LAYOUT_MAX_POSITIONS / air_unit_payload(framing),
                     framing.packet_size != 0 ? PACKET_MAX_COUNT
                                              : STREAM_MAX_FRAMES * STREAM_FRAME_CELLS);
}

static void note_excerpt(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                         uint32_t count)
{
    (void)places;
    air_excerpt *excerpt = (air_excerpt *)user + codeword;
    excerpt->offset = offset - excerpt->count;
    excerpt->count += count;
}

void units_select(air_transmission *transmission, uint32_t first, uint32_t count)
{
    const air_layout *layout = &transmission->layout;
    const uint32_t each = air_unit_payload(layout->framing);
    memset(transmission->excerpts, 0,
           (layout->codeword_count + 1) * sizeof *transmission->excerpts);
    layout_measure(layout, first * each, count * each, note_excerpt, transmission->excerpts);
}

typedef struct unit_writer {
    const air_transmission *transmission;
    uint8_t *bytes;
    uint32_t position;  /* of the payload's next bit */
    uint64_t whitening; /* its word */
    uint32_t named;     /* positions that wait for a walk */
} unit_writer;

static void add_bits(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                     uint32_t count)
{
    const unit_writer *writer = user;
    const air_excerpt *excerpt = &writer->transmission->excerpts[codeword];
    const uint8_t *bits = excerpt->bits;
    uint8_t *bytes = writer->bytes;
    for (uint32_t at = offset - excerpt->offset, end = at + count; at < end; at++, places++) {
        bytes[*places / 8] ^= (uint8_t)(((uint32_t)bits[at / 8] << at % 8 & 0x80) >> *places % 8);
    }
}

static void walk_named(unit_writer *writer)
{
    layout_walk_named(&writer->transmission->layout, writer->position - writer->named,
                      writer->named, add_bits, writer);
    writer->named = 0;
}

/* The next positions of the payload go to these bits, which start as their whitening. */
static void add_run(unit_writer *writer, uint32_t place, uint32_t count)
{
    const air_layout *layout = &writer->transmission->layout;
    while (count > 0) {
        const uint32_t in_word = writer->position % 64;
        const uint32_t run = maths_min(maths_min(count, 8 - place % 8), 64 - in_word);
        if (writer->named + run > layout->longest_walk) {
            walk_named(writer);
        }
        if (in_word == 0) {
            writer->whitening = whitening_word(WHITEN_PAYLOAD, writer->position / 64);
        }
        // NOLINTNEXTLINE(clang-analyzer-core.UndefinedBinaryOperatorResult): a run is at most 8
        const uint32_t bits = (uint32_t)(writer->whitening >> in_word) & ((1U << run) - 1);
        writer->bytes[place / 8] |= bits_reverse(bits << place % 8);
        uint32_t *places = layout->places + writer->named;
        for (const uint32_t end = place + run; place < end; place++) {
            *places++ = place;
        }
        writer->named += run;
        writer->position += run;
        count -= run;
    }
}

static void add_cell(unit_writer *writer, uint32_t cell, uint32_t start, uint32_t length)
{
    const air_transmission *transmission = writer->transmission;
    const uint32_t signal = stream_signal_place(length);
    const int lead_index = stream_lead_index(cell);
    bits_put(writer->bytes, start, transmission->marks[cell % STREAM_FRAME_CELLS]);
    add_run(writer, start + 1, signal - 1);
    bits_put(writer->bytes, start + signal,
             stream_signal_whitening(cell) ^ (lead_index < 0 ? 0 : transmission->lead[lead_index]));
    add_run(writer, start + signal + 1, length - signal - 1);
}

void units_write(const air_transmission *transmission, uint32_t first, uint32_t count,
                 uint8_t *bytes)
{
    const air_framing framing = transmission->layout.framing;
    const uint32_t length = air_unit_bits(framing);
    const uint32_t each = air_unit_payload(framing);
    unit_writer writer = {transmission, bytes, first * each,
                          whitening_word(WHITEN_PAYLOAD, first * each / 64), 0};
    memset(bytes, 0, (size_t)count * length / 8);
    for (uint32_t i = 0; i < count; i++) {
        if (framing.packet_size != 0) {
            add_run(&writer, (i + 1) * length - each, each);
        } else {
            add_cell(&writer, first + i, i * length, length);
        }
    }
    walk_named(&writer);
    for (uint32_t i = 0; framing.packet_size != 0 && i < count; i++) {
        packet_write_framing(bytes + (size_t)i * framing.packet_size,
                             packet_key(framing.packet_size, transmission->label), first + i);
    }
}
