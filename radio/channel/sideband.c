#include "radio/channel/sideband.h"

#include <stdlib.h>

#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "radio/modem/frame.h"
#include "radio/modem/lowpass.h"

enum {
    PATHS = 2,
    /* A path's gain is the sum of this many waves, each with a Doppler shift of its own. */
    WAVES = 48,
    /* In samples of baseband. The first filter has to stop the sound's negative frequencies. */
    DOWN_REACH = 13,
    UP_REACH = 6,
    SOUND_RING = 8192,
    BASEBAND_RING = 32,
    /* The receiver's filter is a high-pass and a low-pass, each a Butterworth of this order. */
    ORDER = 6,
    LOW_HZ = 300,
    HIGH_HZ = 2700,
    SNR_BAND_HZ = 2500,
};

static const struct {
    uint32_t delay; /* in samples of baseband */
    double spread;  /* twice the deviation of the Doppler shifts, in Hz */
} conditions[] = {[VOICE_FADING_GOOD] = {2, 0.1},
                  [VOICE_FADING_MODERATE] = {4, 0.5},
                  [VOICE_FADING_POOR] = {8, 1}};

typedef struct biquad {
    double forward[3];
    double back[2];
    double state[2];
} biquad;

typedef struct wave {
    double complex gain;
    double complex step;
} wave;

struct voice_radio {
    uint32_t rate;
    uint64_t random;
    double noise_deviation;
    biquad sections[ORDER];

    voice_fading fading;
    wave waves[PATHS][WAVES];
    uint64_t sound_count;
    uint64_t baseband_count;
    phasor mixed[SOUND_RING];
    phasor sent[BASEBAND_RING];
    phasor faded[BASEBAND_RING];
    lowpass down;
    lowpass up;
};

static double uniform(uint64_t *random)
{
    return ((double)(random_next(random) >> 11) + 0.5) * 0x1p-53;
}

static double gaussian(uint64_t *random)
{
    const double radius = sqrt(-2 * log(uniform(random)));
    return radius * cos(TWO_PI * uniform(random));
}

/* `sign` is 1 for a low-pass and -1 for a high-pass. */
static biquad butterworth_section(int section, double cutoff, double sign)
{
    const double cosine = cos(TWO_PI * cutoff);
    const double damping = sin(TWO_PI * cutoff) * sin(TWO_PI * (2 * section + 1) / (4 * ORDER));
    const double gain = (1 - sign * cosine) / 2 / (1 + damping);
    return (biquad){.forward = {gain, 2 * sign * gain, gain},
                    .back = {-2 * cosine / (1 + damping), (1 - damping) / (1 + damping)}};
}

static double run_section(biquad *section, double input)
{
    const double output = section->forward[0] * input + section->state[0];
    section->state[0] = section->forward[1] * input - section->back[0] * output + section->state[1];
    section->state[1] = section->forward[2] * input - section->back[1] * output;
    return output;
}

static void start_fading(voice_radio *radio)
{
    const double ratio = (double)radio->rate / BASEBAND_RATE;
    lowpass_init(&radio->down, (double)CENTRE_HZ / radio->rate, DOWN_REACH * ratio);
    lowpass_init(&radio->up, 0.5, UP_REACH);
    for (int path = 0; path < PATHS; path++) {
        for (int i = 0; i < WAVES; i++) {
            const double shift = gaussian(&radio->random) * conditions[radio->fading].spread / 2;
            const double angle = TWO_PI * shift / BASEBAND_RATE;
            radio->waves[path][i].gain = phasor_turn(uniform(&radio->random)) / sqrt(PATHS * WAVES);
            radio->waves[path][i].step = cos(angle) + I * sin(angle);
        }
    }
}

voice_radio *voice_radio_new(uint32_t rate, double snr, double signal_power, voice_fading fading,
                             uint64_t seed)
{
    voice_radio *radio = codec_alloc(1, sizeof *radio);
    if (radio == NULL) {
        return NULL;
    }
    radio->rate = rate;
    radio->random = random_mix(seed);
    radio->noise_deviation = sqrt(signal_power / pow(10, snr / 10) * rate / 2 / SNR_BAND_HZ);
    for (int i = 0; i < ORDER / 2; i++) {
        radio->sections[2 * i] = butterworth_section(i, (double)LOW_HZ / rate, -1);
        radio->sections[2 * i + 1] = butterworth_section(i, (double)HIGH_HZ / rate, 1);
    }
    radio->fading = fading;
    start_fading(radio);
    return radio;
}

void voice_radio_free(voice_radio *radio)
{
    free(radio);
}

static void fade_baseband_sample(voice_radio *radio)
{
    const uint64_t now = radio->baseband_count++;
    const double time = ((double)now - DOWN_REACH) * radio->rate / BASEBAND_RATE;
    radio->sent[now % BASEBAND_RING] = lowpass_at(&radio->down, radio->mixed, SOUND_RING, time);
    double complex sum = 0;
    for (uint32_t path = 0; path < PATHS; path++) {
        double complex gain = 0;
        for (wave *each = radio->waves[path]; each < radio->waves[path] + WAVES; each++) {
            gain += each->gain;
            each->gain *= each->step;
        }
        sum += gain * radio->sent[(now - path * conditions[radio->fading].delay) % BASEBAND_RING];
    }
    radio->faded[now % BASEBAND_RING] = (phasor)sum;
}

static float fade(voice_radio *radio, float sample)
{
    const double seconds = (double)radio->sound_count / radio->rate;
    const phasor oscillator = phasor_turn(seconds * CENTRE_HZ);
    radio->mixed[radio->sound_count++ % SOUND_RING] = 2 * sample * conjf(oscillator);
    const double now = seconds * BASEBAND_RATE;
    if ((double)radio->baseband_count <= now) {
        fade_baseband_sample(radio);
    }
    const phasor faded = lowpass_at(&radio->up, radio->faded, BASEBAND_RING, now - UP_REACH - 1);
    return crealf(phasor_times(faded, oscillator));
}

void voice_radio_pass(voice_radio *radio, float *sound, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        double sample = radio->fading == VOICE_FADING_NONE ? sound[i] : fade(radio, sound[i]);
        sample += radio->noise_deviation * gaussian(&radio->random);
        for (int section = 0; section < ORDER; section++) {
            sample = run_section(&radio->sections[section], sample);
        }
        sound[i] = (float)sample;
    }
}
