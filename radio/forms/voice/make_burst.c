/* A picture to the bursts that the modem sends. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/file/cells.h"
#include "radio/forms/voice/bursts.h"
#include "radio/framing/whitening.h"

static jscc_status get_values(const jscc_file *file, const uint32_t *lengths, uint32_t total,
                              const jscc_settings *settings, float *values, jscc_error *error)
{
    if (file_sent_cells(file) != NULL) {
        return jscc_file_get_symbols(file, lengths, settings, values, error);
    }
    SCOPED uint8_t *bits = codec_alloc(total, 1);
    const jscc_status status = bits != NULL
                                   ? jscc_file_get_bits(file, lengths, settings, bits, error)
                                   : JSCC_FAIL_MEMORY(error);
    for (uint32_t i = 0; status == JSCC_OK && i < total; i++) {
        values[i] = bits[i] != 0 ? 1 : -1;
    }

    return status;
}

static void interleave(const float *values, const uint32_t *places, uint32_t first, uint32_t count,
                       float *slots)
{
    const uint32_t stride = voice_stride(count);
    for (uint32_t i = 0, slot = 0; i < count; i++, slot = (slot + stride) % count) {
        const uint32_t position = first + i;
        const uint64_t whitening = whitening_word(WHITEN_PAYLOAD, position / 64) >> position % 64;
        slots[slot] = values[places[i]] * (whitening % 2 != 0 ? -VOICE_SLOT_GAIN : VOICE_SLOT_GAIN);
    }
}

jscc_status voice_make_burst(const jscc_file *file, const air_layout *layout, uint32_t first,
                             uint32_t count, const jscc_settings *settings,
                             modem_transmission *burst, jscc_error *error)
{
    const voice_message message = {label_pack(&layout->label), file_sent_cells(file) != NULL,
                                   first};
    const uint32_t start = first * AIR_VOICE_UNIT;
    const uint32_t slots = count * AIR_VOICE_UNIT;
    burst->beacon = (modem_beacon){.symbols = count,
                                   .peak = voice_peak(file->header.residual.channel),
                                   .message = voice_message_pack(message)};
    burst->cells = codec_alloc(slots, sizeof *burst->cells);
    SCOPED uint32_t *lengths = voice_lengths(layout, start + slots);
    SCOPED uint32_t *places = lengths != NULL ? voice_places(layout, lengths, start, slots) : NULL;
    SCOPED float *values = codec_alloc(start + slots, sizeof *values);
    if (burst->cells == NULL || places == NULL || values == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    const jscc_status status = get_values(file, lengths, start + slots, settings, values, error);
    interleave(values, places, start, slots, burst->cells);
    return status;
}
