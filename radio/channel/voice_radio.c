/* A picture through the voice modem and a simulated radio. */

#include "codec/base/error.h"
#include "codec/base/random.h"
#include "radio/channel/channels.h"
#include "radio/forms/voice/bursts.h"
#include "radio/modem/modem.h"
#include "radio/options.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#define PREFIX "voice:"

enum { MAX_SPEC = 64 };

bool sound_is_channel(const char *spec)
{
    return spec != NULL && strncmp(spec, PREFIX, strlen(PREFIX)) == 0;
}

static jscc_status parse_radio(const char *spec, voice_radio *radio, jscc_error *error)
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
    radio->snr = (double)channel.value / CHANNEL_UNIT;
    for (radio->fading = VOICE_FADING_NONE; radio->fading <= VOICE_FADING_POOR; radio->fading++) {
        if (strcmp(spec + length, endings[radio->fading]) == 0) {
            return JSCC_OK;
        }
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                     "fading must be good, moderate or poor, not '%.40s'", spec + length + 1);
}

/* The signal's power is that of these samples. */
static jscc_status pass_sound(voice_radio radio, float *samples, size_t count, jscc_error *error)
{
    for (size_t i = 0; i < count; i++) {
        radio.signal_power += samples[i] * samples[i];
    }
    radio.signal_power /= (double)count;
    return voice_radio_pass(radio, samples, count) ? JSCC_OK : JSCC_FAIL_MEMORY(error);
}

jscc_status jscc_channel_apply_sound(float *samples, size_t count, uint32_t rate, const char *spec,
                                     uint64_t seed, jscc_error *error)
{
    if (!sound_is_channel(spec)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "the channel for sound must be voice:DB");
    }
    voice_radio radio = {.rate = rate, .seed = random_mix(seed)};
    jscc_status status = parse_radio(spec, &radio, error);
    if (status == JSCC_OK) {
        status = air_check_sample_rate(rate, error);
    }
    return status == JSCC_OK && count != 0 ? pass_sound(radio, samples, count, error) : status;
}

jscc_status sound_simulate(const jscc_file *sent, const char *spec, uint64_t seed, jscc_file *heard,
                           jscc_error *error)
{
    const jscc_air_options options = {.sample_rate = MODEM_MIN_RATE};
    voice_radio radio = {.rate = MODEM_MIN_RATE, .seed = random_mix(seed) + sent->identity};
    SCOPED float *samples = NULL;
    size_t count = 0;
    jscc_status status = parse_radio(spec, &radio, error);
    if (status == JSCC_OK) {
        status = jscc_transmit_sound(sent, &options, NULL, &samples, &count, error);
    }
    if (status == JSCC_OK) {
        status = pass_sound(radio, samples, count, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    SCOPED_TRACKS tracks = {0};
    SCOPED modem_receiver *modem = modem_receiver_new(radio.rate, voice_add_track, &tracks);
    if (modem == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    modem_receiver_write(modem, samples, count);
    modem_receiver_flush(modem);

    char note[2 * MAX_SPEC];
    (void)snprintf(note, sizeof note, "simulated %.*s with seed %" PRIu64, MAX_SPEC, spec, seed);
    status = tracks.failed ? JSCC_FAIL_MEMORY(error) : JSCC_OK;
    for (size_t i = 0; status == JSCC_OK && i < tracks.count; i++) {
        status = voice_add_reception(heard, &tracks.items[i]->segments,
                                     (reception){.notes[NOTE_TEXT] = note}, error);
    }

    return status;
}
