#include "radio/forms/voice/find.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/residual/cells.h"
#include "radio/forms/voice/bursts.h"

#include <stdlib.h>

struct voice_listener {
    modem_receiver *modem;
    buffer *tracks; /* the caller's, during a call */
    /* The burst that is being heard. */
    modem_reception facts;
    stored_cell *slots; /* NULL between bursts */
};

static void begin_burst(void *user, const modem_reception *facts)
{
    voice_listener *listener = user;
    listener->facts = *facts;
    listener->slots = codec_alloc(facts->beacon.symbols, AIR_VOICE_UNIT * sizeof *listener->slots);
    listener->tracks->failed |= listener->slots == NULL;
}

static void take_symbol(void *user, const modem_reception *facts, const modem_symbol *symbol)
{
    voice_listener *listener = user;
    listener->facts = *facts;
    for (uint32_t i = 0; listener->slots != NULL && i < AIR_VOICE_UNIT; i++) {
        listener->slots[symbol->index * AIR_VOICE_UNIT + i] =
            cell_store((cell){symbol->cells[i] / VOICE_SLOT_GAIN, symbol->precision[i / 2]});
    }
}

static void end_burst(void *user, const modem_reception *facts)
{
    voice_listener *listener = user;
    listener->facts = *facts;
    voice_peek(listener, listener->tracks);
    free(listener->slots);
    listener->slots = NULL;
}

/* Undoes the interleaving. `bytes` has room for the longest segment. */
static bool add_segments(const voice_listener *listener, uint32_t first, int8_t *bytes,
                         track *target)
{
    const uint32_t slots = listener->facts.beacon.symbols * AIR_VOICE_UNIT;
    const uint32_t stride = voice_stride(slots);
    bool has_memory = true;
    for (uint32_t done = 0, slot = 0; has_memory && done < slots; done += SEGMENT_MAX_COUNT) {
        const segment part = {.first = first + done,
                              .count = maths_min(slots - done, SEGMENT_MAX_COUNT),
                              .kind = SEGMENT_CELLS,
                              .llrs = bytes};
        for (uint32_t i = 0; i < part.count; i++, slot = (slot + stride) % slots) {
            bytes[i] = listener->slots[slot].value;
            bytes[part.count + i] = listener->slots[slot].precision;
        }
        has_memory = track_append_whitened(target, part);
    }
    return has_memory;
}

void voice_peek(const voice_listener *listener, buffer *tracks)
{
    if (listener->slots == NULL) {
        return;
    }
    const voice_message message = voice_message_unpack(listener->facts.beacon.message);
    const air_framing framing = {.is_voice = true, .has_residual = message.has_residual};
    track *added = track_add(tracks, NULL, 0, framing);
    if (added == NULL) {
        return;
    }
    added->label = message.label;
    added->format = AIR_WAV;
    added->snr = listener->facts.snr;
    added->tuning_error = listener->facts.tuning_error;
    added->span.start = added->span.end = tracks_count(tracks); /* to keep their order */
    int8_t *bytes = codec_resize(NULL, SEGMENT_MAX_COUNT, sizeof(stored_cell));
    tracks->failed |=
        bytes == NULL || !add_segments(listener, message.first_unit * AIR_VOICE_UNIT, bytes, added);
    free(bytes);
}

voice_listener *voice_listener_new(uint32_t rate)
{
    voice_listener *listener = codec_alloc(1, sizeof *listener);
    if (listener == NULL) {
        return NULL;
    }
    listener->modem =
        modem_receiver_new(rate, &(modem_listener){listener, begin_burst, take_symbol, end_burst});
    if (listener->modem == NULL) {
        free(listener);
        return NULL;
    }
    return listener;
}

void voice_listener_free(voice_listener *listener)
{
    if (listener != NULL) {
        modem_receiver_free(listener->modem);
        free(listener->slots);
        free(listener);
    }
}

bool voice_is_hearing(const voice_listener *listener)
{
    return listener->slots != NULL;
}

void voice_listen(voice_listener *listener, const float *sound, size_t count, buffer *tracks)
{
    listener->tracks = tracks;
    modem_receiver_write(listener->modem, sound, count);
    listener->tracks = NULL;
}

void voice_flush(voice_listener *listener, buffer *tracks)
{
    listener->tracks = tracks;
    modem_receiver_flush(listener->modem);
    listener->tracks = NULL;
}
