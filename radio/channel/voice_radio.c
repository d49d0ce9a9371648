#include "radio/channel/voice_radio.h"

#include "codec/base/error.h"
#include "codec/base/random.h"
#include "radio/channel/sideband.h"
#include "radio/forms/voice/find.h"
#include "radio/forms/voice/gather.h"
#include "radio/modem/modem.h"
#include "radio/options.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define PREFIX "voice:"

enum { MAX_SPEC = 64 };

bool sound_is_channel(const char *spec)
{
    return spec != NULL && strncmp(spec, PREFIX, strlen(PREFIX)) == 0;
}

static jscc_status parse_radio(const char *spec, double *snr, voice_fading *fading,
                               jscc_error *error)
{
    static const char *const endings[] = {[VOICE_FADING_NONE] = "",
                                          [VOICE_FADING_GOOD] = ":good",
                                          [VOICE_FADING_MODERATE] = ":moderate",
                                          [VOICE_FADING_POOR] = ":poor"};
    const size_t length = strlen(PREFIX) + strcspn(spec + strlen(PREFIX), ":");
    char plain[MAX_SPEC];
    (void)snprintf(plain, sizeof plain, "%.*s", (int)length, spec);
    codec_channel channel;
    const jscc_status status = channel_spec_parse(plain, &channel, error);
    if (status != JSCC_OK) {
        return status;
    }
    *snr = (double)channel.value / CHANNEL_UNIT;
    for (*fading = VOICE_FADING_NONE; *fading <= VOICE_FADING_POOR; ++*fading) {
        if (strcmp(spec + length, endings[*fading]) == 0) {
            return JSCC_OK;
        }
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                     "fading must be good, moderate or poor, not '%.40s'", spec + length + 1);
}

static double mean_square(const float *samples, size_t count)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += samples[i] * samples[i];
    }
    return sum / (double)count;
}

jscc_status jscc_channel_apply_sound(float *samples, size_t count, uint32_t rate, const char *spec,
                                     uint64_t seed, jscc_error *error)
{
    if (!sound_is_channel(spec)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "the channel for sound must be voice:DB");
    }
    double snr = 0;
    voice_fading fading = VOICE_FADING_NONE;
    jscc_status status = parse_radio(spec, &snr, &fading, error);
    if (status == JSCC_OK) {
        status = air_check_sample_rate(rate, error);
    }
    if (status != JSCC_OK || count == 0) {
        return status;
    }
    voice_radio *radio =
        voice_radio_new(rate, snr, mean_square(samples, count), fading, random_mix(seed));
    if (radio == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    voice_radio_pass(radio, samples, count);
    voice_radio_free(radio);
    return JSCC_OK;
}

static jscc_status make_sound(const jscc_file *sent, float **samples, size_t *count,
                              jscc_error *error)
{
    jscc_air_options *options = jscc_air_options_new();
    if (options == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    options->sample_rate = MODEM_MIN_RATE;
    const jscc_status status = jscc_transmit_sound(sent, options, NULL, samples, count, error);
    jscc_air_options_free(options);
    return status;
}

static void hear(float *samples, size_t count, voice_radio *radio, buffer *tracks)
{
    voice_listener *listener = voice_listener_new(MODEM_MIN_RATE);
    tracks->failed = radio == NULL || listener == NULL;
    if (!tracks->failed) {
        voice_radio_pass(radio, samples, count);
        voice_listen(listener, samples, count, tracks);
        voice_flush(listener, tracks);
    }
    voice_listener_free(listener);
}

jscc_status sound_simulate(const jscc_file *sent, const char *spec, uint64_t seed, jscc_file *heard,
                           jscc_error *error)
{
    double snr = 0;
    voice_fading fading = VOICE_FADING_NONE;
    float *samples = NULL;
    size_t count = 0;
    jscc_status status = parse_radio(spec, &snr, &fading, error);
    if (status == JSCC_OK) {
        status = make_sound(sent, &samples, &count, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    voice_radio *radio = voice_radio_new(MODEM_MIN_RATE, snr, mean_square(samples, count), fading,
                                         random_mix(seed) + sent->identity);
    buffer tracks = {0};
    hear(samples, count, radio, &tracks);
    voice_radio_free(radio);
    free(samples);

    char note[2 * MAX_SPEC];
    (void)snprintf(note, sizeof note, "simulated %.*s with seed %" PRIu64, MAX_SPEC, spec, seed);
    status = tracks.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
    for (size_t i = 0; status == JSCC_OK && i < tracks_count(&tracks); i++) {
        status = voice_add_reception(heard, &tracks_at(&tracks, i)->segments,
                                     (reception){.notes[NOTE_TEXT] = note}, error);
    }
    tracks_release(&tracks);
    return status;
}
