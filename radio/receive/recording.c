#include "radio/receive/recording.h"

#include "codec/base/memory.h"
#include "format/base/foreign.h"
#include "radio/detect/loudness.h"
#include "radio/detect/stereo.h"
#include "radio/evidence/track.h"
#include "radio/forms/voice/find.h"
#include "radio/modem/modem.h"

#include <stdio.h>
#include <stdlib.h>

enum { SIDES = 2 };

struct recording {
    wav_reader reader;
    uint32_t rate;
    stereo channels;
    /* The second is only for a right channel that is not the same sound as the left. */
    voice_listener *listeners[SIDES];
    loudness meter;
    bool has_signal;
    buffer *tracks; /* the caller's, during a call */
};

recording *recording_new(wav_reader reader)
{
    recording *heard = codec_alloc(1, sizeof *heard);
    if (heard != NULL) {
        heard->reader = reader;
    }
    return heard;
}

void recording_free(recording *heard)
{
    if (heard != NULL) {
        for (size_t side = 0; side < SIDES; side++) {
            voice_listener_free(heard->listeners[side]);
        }
        buffer_release(&heard->reader.pending);
        free(heard);
    }
}

static bool is_usable(uint32_t rate)
{
    return rate >= MODEM_MIN_RATE && rate <= MODEM_MAX_RATE;
}

static void listen_to(recording *heard, size_t side, const float *samples, size_t count,
                      buffer *tracks)
{
    if (heard->listeners[side] == NULL) {
        heard->listeners[side] = voice_listener_new(heard->rate);
    }
    if (heard->listeners[side] == NULL) {
        tracks->failed = true;
        return;
    }
    voice_listen(heard->listeners[side], samples, count, tracks);
    heard->has_signal |= voice_is_hearing(heard->listeners[side]) || tracks_count(tracks) != 0;
}

static void stop_listening(recording *heard, size_t side, buffer *tracks)
{
    if (heard->listeners[side] != NULL) {
        voice_flush(heard->listeners[side], tracks);
        voice_listener_free(heard->listeners[side]);
        heard->listeners[side] = NULL;
        heard->has_signal |= tracks_count(tracks) != 0;
    }
}

static void listen_to_stereo(recording *heard, buffer *tracks)
{
    stereo *channels = &heard->channels;
    const float *left = channels->block[0];
    const float *right = channels->block[1];
    const size_t count = channels->count;
    stereo_decide(channels, heard->rate);
    loudness_add(&heard->meter, channels->powers[0] >= channels->powers[1] ? left : right, count);
    if (channels->is_one_sound) {
        float mixed[STEREO_BLOCK] = {0};
        for (size_t i = 0; i < count; i++) {
            mixed[i] = channels->weights[0] * left[i] + channels->weights[1] * right[i];
        }
        listen_to(heard, 0, mixed, count, tracks);
        stop_listening(heard, 1, tracks);
    } else {
        listen_to(heard, 0, left, count, tracks);
        listen_to(heard, 1, right, count, tracks);
    }
    channels->count = 0;
}

void recording_end(recording *heard, buffer *tracks)
{
    if (heard->channels.count != 0) {
        listen_to_stereo(heard, tracks);
    }
    for (size_t side = 0; side < SIDES; side++) {
        stop_listening(heard, side, tracks);
    }
}

void recording_add_sound(recording *heard, const wav_sound *sound, buffer *tracks)
{
    if (sound->rate != heard->rate) {
        recording_end(heard, tracks);
        heard->rate = sound->rate;
    }
    if (!is_usable(sound->rate)) {
        return;
    }
    if (sound->right == NULL) {
        loudness_add(&heard->meter, sound->left, sound->count);
        listen_to(heard, 0, sound->left, sound->count, tracks);
        return;
    }
    for (size_t done = 0; done < sound->count;) {
        done += stereo_fill(&heard->channels, sound->left + done, sound->right + done,
                            sound->count - done);
        if (heard->channels.count == STEREO_BLOCK) {
            listen_to_stereo(heard, tracks);
        }
    }
}

static void take_sound(void *user, const wav_sound *sound)
{
    recording *heard = user;
    recording_add_sound(heard, sound, heard->tracks);
}

void recording_add_bytes(recording *heard, const uint8_t *bytes, size_t size, buffer *tracks)
{
    heard->tracks = tracks;
    const bool has_memory = wav_read(&heard->reader, bytes, size, take_sound, heard);
    tracks->failed |= !has_memory;
    heard->tracks = NULL;
}

void recording_peek(const recording *heard, buffer *tracks)
{
    for (size_t side = 0; side < SIDES; side++) {
        if (heard->listeners[side] != NULL) {
            voice_peek(heard->listeners[side], tracks);
        }
    }
}

bool recording_has_signal(const recording *heard)
{
    return heard->has_signal;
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
