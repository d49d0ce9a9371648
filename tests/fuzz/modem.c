/* The modem's receiver. Random samples would never make it lock, so the input is a list of edits,
 * which put a recording together from a real transmission and from the input's own bytes. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tests/fuzz/fuzz.h"
#include "tests/modem/listener.h"

enum { RATE = 8000, EDIT_BYTES = 6, STEP = 128, MAX_SAMPLES = 12 * RATE };
enum { PLAY_ON, JUMP, SILENCE, TONE, BYTES_AS_FLOATS, EDITS };

typedef struct recording {
    const sound *sent;
    size_t place; /* in what was sent */
    const uint8_t *bytes;
    size_t size;
} recording;

static float next_sample(recording *source, int edit, size_t time, size_t number)
{
    const float sent = source->sent->samples[source->place++ % source->sent->count];
    float raw = 0;
    switch (edit) {
    case SILENCE:
        return 0;
    case TONE:
        return sent + sinf((float)(time * number % 65536) * 1e-4F);
    case BYTES_AS_FLOATS:
        memcpy(&raw, source->bytes + time % (source->size - sizeof raw), sizeof raw);
        return raw;
    default:
        return sent;
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static sound sent;
    if (sent.count == 0) {
        sent = known_sound(&(modem_beacon){150, DEFAULT_PEAK, 0}, RATE, 100);
    }
    if (size == 0) {
        return 0;
    }
    listener_log log = {0};
    /* A rate that is a little off is a clock error. */
    modem_receiver *receiver = logging_receiver(RATE + data[0] / 4, &log);
    recording source = {&sent, 0, data, size};
    size_t written = 0;
    for (size_t at = 1; at + EDIT_BYTES <= size && written < MAX_SAMPLES; at += EDIT_BYTES) {
        const int edit = data[at] % EDITS;
        const size_t count = (data[at + 1] + 1U) * STEP;
        const size_t number = data[at + 2] * 256U + data[at + 3];
        const float gain = data[at + 4] % 4 == 0 ? exp2f((float)data[at + 5] / 2 - 80) : 1;
        source.place += edit == JUMP ? number : 0;
        for (size_t i = 0; i < count; i++) {
            const float sample = gain * next_sample(&source, edit, written++, number);
            modem_receiver_write(receiver, &sample, 1);
        }
    }
    modem_receiver_flush(receiver);
    if (modem_receiver_peek(receiver) != NULL) {
        abort();
    }
    free(receiver);
    return 0;
}
