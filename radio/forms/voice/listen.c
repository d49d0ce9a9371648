#include "radio/forms/voice/listen.h"

#include "codec/base/memory.h"
#include "codec/residual/cells.h"

#include <stdlib.h>

struct voice_listener {
    modem_receiver *modem;
    burst_taker take;
    void *user;
    heard_burst burst;
    uint32_t *positions; /* of each slot, from the burst's first; NULL between bursts */
    bool has_failed;
};

static void drop_burst(voice_listener *listener)
{
    free(listener->burst.cells.values);
    free(listener->positions);
    listener->burst = (heard_burst){0};
    listener->positions = NULL;
}

static void begin_burst(void *user, const modem_reception *facts)
{
    voice_listener *listener = user;
    const voice_message message = voice_message_unpack(facts->beacon.message);
    const uint32_t count = facts->beacon.symbols * AIR_VOICE_UNIT;
    int8_t *bytes = codec_alloc(count, 2);
    listener->positions = bytes != NULL ? codec_alloc(count, sizeof *listener->positions) : NULL;
    if (listener->positions == NULL) {
        free(bytes);
        listener->has_failed = true;
        return;
    }
    listener->burst =
        (heard_burst){.message = message,
                      .cells = {message.first_unit * AIR_VOICE_UNIT, count, bytes, bytes + count}};
    const uint32_t stride = voice_stride(count);
    for (uint32_t i = 0, slot = 0; i < count; i++, slot = (slot + stride) % count) {
        listener->positions[slot] = i;
    }
}

static void take_symbol(void *user, const modem_reception *facts, const modem_symbol *symbol)
{
    voice_listener *listener = user;
    const cell_run *run = &listener->burst.cells;
    for (uint32_t i = 0; listener->positions != NULL && i < AIR_VOICE_UNIT; i++) {
        const uint32_t at = listener->positions[symbol->index * AIR_VOICE_UNIT + i];
        const stored_cell stored = cell_store(
            (cell){symbol->cells[i] / voice_gain_at(run->first + at), symbol->precision[i / 2]});
        run->values[at] = stored.value;
        run->precisions[at] = stored.precision;
    }
    listener->burst.snr = facts->snr;
    listener->burst.tuning_error = facts->tuning_error;
}

static void end_burst(void *user, const modem_reception *facts)
{
    voice_listener *listener = user;
    if (listener->positions != NULL) {
        listener->burst.snr = facts->snr;
        listener->burst.tuning_error = facts->tuning_error;
        listener->has_failed |= !listener->take(listener->user, &listener->burst);
    }
    drop_burst(listener);
}

voice_listener *voice_listener_new(uint32_t rate, burst_taker take, void *user)
{
    voice_listener *listener = codec_alloc(1, sizeof *listener);
    if (listener == NULL) {
        return NULL;
    }
    const modem_listener calls = {listener, begin_burst, take_symbol, end_burst};
    *listener =
        (voice_listener){.modem = modem_receiver_new(rate, &calls), .take = take, .user = user};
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
        drop_burst(listener);
        free(listener);
    }
}

bool voice_listener_write(voice_listener *listener, const float *sound, size_t count)
{
    modem_receiver_write(listener->modem, sound, count);
    return !listener->has_failed;
}

bool voice_listener_flush(voice_listener *listener)
{
    modem_receiver_flush(listener->modem);
    return !listener->has_failed;
}

const heard_burst *voice_listener_burst(const voice_listener *listener)
{
    return listener->positions != NULL ? &listener->burst : NULL;
}
