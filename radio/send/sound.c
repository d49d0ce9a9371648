/* A picture to sound. */
#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/voice/bursts.h"
#include "radio/link/wav.h"
#include "radio/options.h"
#include "radio/send/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    DEFAULT_RATE = 48000,
    MAX_UNITS = 1 << VOICE_UNIT_NUMBER_BITS,
    /* The planned one, and those of the longest top-up. */
    MAX_BURSTS = 2 + MAX_UNITS / MODEM_MAX_SYMBOLS,
    /* In units: a receiver needs a few seconds to read a beacon. */
    LEAST_TOP_UP = 111
};

/* The bursts one after another, and then any Morse code. */
typedef struct sound {
    uint32_t rate;
    uint64_t length; /* in samples */
    size_t burst_count;
    modem_transmission bursts[MAX_BURSTS];
    morse_keying morse;
} sound;

static void sound_release(sound *made)
{
    for (size_t i = 0; i < made->burst_count; i++) {
        free(made->bursts[i].cells);
    }
}

static jscc_status check_options(const jscc_file *file, const jscc_air_options *options,
                                 const jscc_settings *settings, jscc_error *error)
{
    if (options->packet_size != 0 || options->has_packets || options->has_callsign ||
        options->is_ordered) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "format wav takes none of packet-size, packets, callsign and order");
    }
    if (options->has_morse && file->caption.sender[0] == '\0') {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "morse needs a picture that was encoded with a sender's name");
    }
    if (file->info.seconds > VOICE_MOST_SECONDS) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "as sound it would take %.0f seconds, and the most is %d: encode it with "
                         "seconds",
                         ceil(file->info.seconds), VOICE_MOST_SECONDS);
    }
    return settings_allow_version(settings_or_defaults(settings), VOICE_VERSION, "format wav",
                                  error);
}

/* The planned units are a burst of their own, so that a top-up does not delay them. */
static uint32_t burst_length(uint32_t first, uint32_t end, uint32_t planned)
{
    if (first == 0) {
        return planned;
    }
    const uint32_t bursts = maths_divide_up(end - first, MODEM_MAX_SYMBOLS);
    return maths_max(maths_divide_up(end - first, bursts), LEAST_TOP_UP);
}

static jscc_status add_bursts(sound *made, const jscc_file *file, const air_layout *layout,
                              const jscc_air_options *options, const jscc_settings *settings,
                              jscc_error *error)
{
    uint64_t first;
    uint64_t end;
    jscc_status status = air_options_units(options, layout->units, &first, &end, error);
    if (status == JSCC_OK && end > MAX_UNITS) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "a picture and its top-ups can take %.0f seconds of sound at most",
                         floor(voice_seconds_of(MAX_UNITS)));
    }
    while (status == JSCC_OK && first < end) {
        modem_transmission *burst = &made->bursts[made->burst_count];
        burst->rate = made->rate;
        burst->lead_in_ms = made->burst_count++ == 0 ? options->lead_in_ms : 0;
        const uint32_t count =
            burst_length((uint32_t)first, (uint32_t)end, (uint32_t)layout->units);
        status = voice_make_burst(file, layout, (uint32_t)first, count, settings, burst, error);
        made->length += modem_length(burst);
        first += count;
    }
    return status;
}

static jscc_status sound_make(sound *made, const jscc_file *file, const jscc_air_options *options,
                              const jscc_settings *settings, jscc_error *error)
{
    options = air_options_or_defaults(options);
    *made = (sound){.rate = options->sample_rate != 0 ? options->sample_rate : DEFAULT_RATE};
    SCOPED_LAYOUT layout = {0};
    jscc_status status = check_options(file, options, settings, error);
    if (status == JSCC_OK) {
        status = voice_layout_init(&layout, file, error);
    }
    if (status == JSCC_OK) {
        layout.label.id = options->has_id ? options->id : file->identity & 0xFF;
        status = add_bursts(made, file, &layout, options, settings, error);
    }
    if (options->has_morse) {
        morse_key(&made->morse, file->caption.sender, made->rate);
        made->length += morse_length(&made->morse);
    }

    return status;
}

static bool sound_play(const sound *made, modem_sink *sink, void *user)
{
    bool goes_on = true;
    for (size_t i = 0; i < made->burst_count && goes_on; i++) {
        goes_on = modem_transmit(&made->bursts[i], sink, user);
    }
    const uint64_t length = morse_length(&made->morse);
    for (uint64_t done = 0; done < length && goes_on;) {
        float samples[MODEM_PIECE];
        size_t count = 0;
        while (count < MODEM_PIECE && done < length) {
            samples[count++] = morse_sample(&made->morse, done++);
        }
        goes_on = sink(user, samples, count);
    }
    return goes_on;
}

static bool copy_samples(void *user, const float *samples, size_t count)
{
    float **next = user;
    memcpy(*next, samples, count * sizeof *samples);
    *next += count;
    return true;
}

jscc_status jscc_transmit_sound(const jscc_file *file, const jscc_air_options *options,
                                const jscc_settings *settings, float **samples, size_t *count,
                                jscc_error *error)
{
    *samples = NULL;
    *count = 0;
    RELEASED_BY(sound_release) sound made = {0};
    const jscc_status status = sound_make(&made, file, options, settings, error);
    if (status != JSCC_OK) {
        return status;
    }
    float *next = *samples = codec_resize(NULL, made.length, sizeof **samples);
    if (next == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    *count = (size_t)made.length;
    (void)sound_play(&made, copy_samples, &next);
    return JSCC_OK;
}

typedef struct wav_writer {
    wav_format format;
    jscc_sink sink;
    void *user;
} wav_writer;

static bool write_samples(void *user, const float *samples, size_t count)
{
    const wav_writer *writer = user;
    uint8_t bytes[sizeof(int16_t) * MODEM_PIECE];
    return writer->sink(writer->user, bytes,
                        wav_write_samples(writer->format, samples, count, bytes));
}

jscc_status sound_transmit_wav(const jscc_file *file, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_sink sink, void *user,
                               jscc_error *error)
{
    RELEASED_BY(sound_release) sound made = {0};
    const jscc_status status = sound_make(&made, file, options, settings, error);
    if (status != JSCC_OK) {
        return status;
    }
    wav_writer writer = {{made.rate, .channels = 1, .sample_size = sizeof(int16_t)}, sink, user};
    uint8_t header[WAV_HEADER_SIZE];
    wav_write_header(writer.format, writer.format.sample_size * (uint32_t)made.length, header);
    return sink(user, header, sizeof header) && sound_play(&made, write_samples, &writer)
               ? JSCC_OK
               : JSCC_FAIL(error, JSCC_ERROR_CANCELLED, "the transmission was cancelled");
}
