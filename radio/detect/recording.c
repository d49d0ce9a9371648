#include "radio/detect/recording.h"

#include "format/base/foreign.h"
#include "radio/forms/voice/bursts.h"

#include <stdio.h>

#define STEREO_MEMORY_SECONDS 0.5
/* Correlations of the two channels. They lie apart, so that the decision does not waver. */
#define JOIN_FROM 0.7
#define PART_UNDER 0.5

static bool is_usable(uint32_t rate)
{
    return rate >= MODEM_MIN_RATE && rate <= MODEM_MAX_RATE;
}

static void listen_to(recording *heard, size_t side, const float *samples, size_t count)
{
    modem_receiver **modem = &heard->modems[side];
    if (*modem == NULL) {
        *modem = modem_receiver_new(heard->rate, voice_add_track, &heard->tracks);
    }
    if (*modem == NULL) {
        heard->tracks.failed = true;
        return;
    }
    modem_receiver_write(*modem, samples, count);
    heard->has_signal |= modem_receiver_peek(*modem) != NULL || heard->tracks.count != 0;
}

static void stop_listening(recording *heard, size_t side)
{
    if (heard->modems[side] != NULL) {
        modem_receiver_flush(heard->modems[side]);
        free(heard->modems[side]);
        heard->modems[side] = NULL;
        heard->has_signal |= heard->tracks.count != 0;
    }
}

/* The signal may be in either channel, or in both and in opposite phase. Hearing one sound twice
 * would count its noise as independent, and mixing two would add the noise of one to the signal of
 * the other. */
static void compare_channels(stereo *state, uint32_t rate)
{
    const double kept = 1 - (double)state->count / (STEREO_MEMORY_SECONDS * rate);
    state->powers[0] *= kept;
    state->powers[1] *= kept;
    state->covariance *= kept;
    for (size_t i = 1; i < state->count; i++) {
        /* The changes, since both channels may have the same offset or hum. */
        const double left = state->block[0][i] - state->block[0][i - 1];
        const double right = state->block[1][i] - state->block[1][i - 1];
        state->powers[0] += left * left;
        state->powers[1] += right * right;
        state->covariance += left * right;
    }
    const double left = sqrt(state->powers[0]);
    const double right = sqrt(state->powers[1]);
    /* A silent channel counts as a copy of the other. */
    state->is_one_sound =
        fabs(state->covariance) >= (state->is_one_sound ? PART_UNDER : JOIN_FROM) * left * right;
    if (left + right > 0) {
        state->weights[0] = (float)(left / (left + right));
        state->weights[1] = (float)copysign(right / (left + right), state->covariance);
    }
}

static void listen_to_stereo(recording *heard)
{
    stereo *channels = &heard->channels;
    float *left = channels->block[0];
    const float *right = channels->block[1];
    const size_t count = channels->count;
    compare_channels(channels, heard->rate);
    loudness_add(&heard->meter, channels->powers[0] >= channels->powers[1] ? left : right, count);
    for (size_t i = 0; channels->is_one_sound && i < count; i++) {
        left[i] = channels->weights[0] * left[i] + channels->weights[1] * right[i];
    }
    listen_to(heard, 0, left, count);
    if (channels->is_one_sound) {
        stop_listening(heard, 1);
    } else {
        listen_to(heard, 1, right, count);
    }
    channels->count = 0;
}

void recording_end(recording *heard)
{
    if (heard->channels.count != 0) {
        listen_to_stereo(heard);
    }
    stop_listening(heard, 0);
    stop_listening(heard, 1);
}

void recording_add_sound(recording *heard, const wav_sound *sound)
{
    if (sound->rate != heard->rate) {
        recording_end(heard);
        heard->rate = sound->rate;
    }
    if (!is_usable(sound->rate)) {
        return;
    }
    if (sound->right == NULL) {
        loudness_add(&heard->meter, sound->left, sound->count);
        listen_to(heard, 0, sound->left, sound->count);
        return;
    }
    stereo *channels = &heard->channels;
    for (size_t i = 0; i < sound->count; i++) {
        channels->block[0][channels->count] = sound->left[i];
        channels->block[1][channels->count] = sound->right[i];
        if (++channels->count == STEREO_BLOCK) {
            listen_to_stereo(heard);
        }
    }
}

static void take_sound(void *heard, const wav_sound *sound)
{
    recording_add_sound(heard, sound);
}

void recording_add_bytes(recording *heard, const uint8_t *bytes, size_t size)
{
    if (!wav_read(&heard->reader, bytes, size, take_sound, heard)) {
        heard->tracks.failed = true;
    }
}

void recording_peek(recording *heard)
{
    for (size_t side = 0; side < STEREO_SIDES; side++) {
        if (heard->modems[side] != NULL && modem_receiver_peek(heard->modems[side]) != NULL) {
            voice_add_track(&heard->tracks, modem_receiver_peek(heard->modems[side]));
        }
    }
}

void recording_diagnose(const recording *heard, diagnosis *result)
{
    if (heard->reader.is_unreadable) {
        (void)snprintf(result->text, sizeof result->text,
                       "it is a WAV file whose sound is compressed, or whose header is "
                       "damaged" FOREIGN_CONVERSION);
    } else if (heard->rate != 0 && !is_usable(heard->rate)) {
        (void)snprintf(result->text, sizeof result->text,
                       "its sound has %u samples a second, and needs from %d to %d", heard->rate,
                       MODEM_MIN_RATE, MODEM_MAX_RATE);
    } else if (heard->meter.count == 0) {
        (void)snprintf(result->text, sizeof result->text, "it is a recording without any sound");
    } else {
        loudness_diagnose(&heard->meter, heard->rate, result);
    }
}

void recording_release(recording *heard)
{
    free(heard->modems[0]);
    free(heard->modems[1]);
    buffer_release(&heard->reader.pending);
    tracks_release(&heard->tracks);
    *heard = (recording){0};
}
