#include "radio/send/sound.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/voice/write.h"
#include "radio/link/wav.h"
#include "radio/options.h"
#include "radio/send/morse.h"

#include <math.h>
#include <stdlib.h>

enum {
    DEFAULT_RATE = 48000,
    MAX_UNITS = 1 << VOICE_UNIT_NUMBER_BITS,
    /* The planned one, and those of the longest top-up. */
    MAX_BURSTS = 2 + MAX_UNITS / MODEM_MAX_SYMBOLS,
    /* In units: a receiver needs a few seconds to read a beacon. */
    LEAST_TOP_UP = 111,
    SAMPLES_AT_ONCE = 2048
};

/* The bursts one after another, and then any Morse code. */
typedef struct sound {
    uint32_t rate;
    uint64_t length; /* in samples */
    size_t burst_count;
    voice_burst bursts[MAX_BURSTS];
    modem_transmitter *transmitters[MAX_BURSTS];
    morse_keying morse;
    uint64_t morse_sent;
} sound;

static void sound_release(sound *made)
{
    for (size_t i = 0; i < made->burst_count; i++) {
        modem_transmitter_free(made->transmitters[i]);
        free(made->bursts[i].cells);
    }
}

static jscc_status check_options(const jscc_file *file, const jscc_air_options *options,
                                 const jscc_settings *settings, jscc_error *error)
{
    if (options->packet_size != 0 || options->has_packets || options->has_callsign ||
        options->is_ordered) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "sound takes none of packet-size, packets, callsign and order");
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
    return settings_allow_version(settings_or_defaults(settings), VOICE_VERSION, "sound", error);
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
        const size_t index = made->burst_count++;
        voice_burst *burst = &made->bursts[index];
        const uint32_t count =
            burst_length((uint32_t)first, (uint32_t)end, (uint32_t)layout->units);
        status = voice_make_burst(file, layout, (uint32_t)first, count, settings, burst, error);
        if (status != JSCC_OK) {
            return status;
        }
        made->transmitters[index] = modem_transmitter_new(&burst->beacon, burst->cells, made->rate,
                                                          index == 0 ? options->lead_in_ms : 0);
        if (made->transmitters[index] == NULL) {
            return JSCC_FAIL_MEMORY(error);
        }
        made->length += modem_transmitter_length(made->transmitters[index]);
        first += count;
    }
    return status;
}

/* Release the sound on failure too. */
static jscc_status sound_make(sound *made, const jscc_file *file, const jscc_air_options *options,
                              const jscc_settings *settings, jscc_error *error)
{
    options = air_options_or_defaults(options);
    *made = (sound){.rate = options->sample_rate != 0 ? options->sample_rate : DEFAULT_RATE};
    air_layout layout = {0};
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
    layout_release(&layout);
    return status;
}

/* Gives fewer than `count` only at the end. */
static size_t sound_read(sound *source, float *samples, size_t count)
{
    size_t done = 0;
    for (size_t i = 0; i < source->burst_count; i++) {
        done += modem_transmitter_read(source->transmitters[i], samples + done, count - done);
    }
    while (done < count && source->morse_sent < morse_length(&source->morse)) {
        samples[done++] = morse_sample(&source->morse, source->morse_sent++);
    }
    return done;
}

jscc_status jscc_transmit_sound(const jscc_file *file, const jscc_air_options *options,
                                const jscc_settings *settings, float **samples, size_t *count,
                                jscc_error *error)
{
    *samples = NULL;
    *count = 0;
    sound made;
    jscc_status status = sound_make(&made, file, options, settings, error);
    if (status == JSCC_OK) {
        *samples = codec_resize(NULL, made.length, sizeof **samples);
        status = *samples != NULL ? JSCC_OK : JSCC_FAIL_MEMORY(error);
    }
    if (status == JSCC_OK) {
        *count = sound_read(&made, *samples, (size_t)made.length);
    }
    sound_release(&made);
    return status;
}

static bool send_wav(sound *source, jscc_sink sink, void *user)
{
    const wav_format format = {source->rate, .channels = 1, .sample_size = sizeof(int16_t)};
    float samples[SAMPLES_AT_ONCE];
    uint8_t bytes[sizeof(int16_t) * SAMPLES_AT_ONCE];
    wav_write_header(format, format.sample_size * (uint32_t)source->length, bytes);
    for (size_t size = WAV_HEADER_SIZE; size > 0;) {
        if (!sink(user, bytes, size)) {
            return false;
        }
        const size_t count = sound_read(source, samples, SAMPLES_AT_ONCE);
        size = wav_write_samples(format, samples, count, bytes);
    }
    return true;
}

jscc_status sound_transmit_wav(const jscc_file *file, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_sink sink, void *user,
                               jscc_error *error)
{
    sound made;
    jscc_status status = sound_make(&made, file, options, settings, error);
    if (status == JSCC_OK && !send_wav(&made, sink, user)) {
        status = JSCC_FAIL(error, JSCC_ERROR_CANCELLED, "the transmission was cancelled");
    }
    sound_release(&made);
    return status;
}
