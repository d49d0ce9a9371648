/* A simulated single-sideband radio: fading, white noise, and the receiver's filter. */
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "format/base/scoped.h"
#include "radio/channel/channels.h"
#include "radio/modem/dsp.h"
#include "radio/modem/frame.h"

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

typedef struct fader {
    uint32_t rate;
    voice_fading fading;
    wave waves[PATHS][WAVES];
    uint64_t sound_count;
    uint64_t baseband_count;
    phasor mixed[SOUND_RING];
    phasor sent[BASEBAND_RING];
    phasor faded[BASEBAND_RING];
    lowpass down;
    lowpass up;
} fader;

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

static void start_fading(fader *paths, uint64_t *random)
{
    const double ratio = (double)paths->rate / BASEBAND_RATE;
    lowpass_init(&paths->down, (double)CENTRE_HZ / paths->rate, DOWN_REACH * ratio);
    lowpass_init(&paths->up, 0.5, UP_REACH);
    for (int path = 0; path < PATHS; path++) {
        for (int i = 0; i < WAVES; i++) {
            const double shift = gaussian(random) * conditions[paths->fading].spread / 2;
            const double angle = TWO_PI * shift / BASEBAND_RATE;
            paths->waves[path][i].gain = phasor_turn(uniform(random)) / sqrt(PATHS * WAVES);
            paths->waves[path][i].step = cos(angle) + I * sin(angle);
        }
    }
}

static void fade_baseband_sample(fader *paths)
{
    const uint64_t now = paths->baseband_count++;
    const double time = ((double)now - DOWN_REACH) * paths->rate / BASEBAND_RATE;
    paths->sent[now % BASEBAND_RING] = lowpass_at(&paths->down, paths->mixed, SOUND_RING, time);
    double complex sum = 0;
    for (uint32_t path = 0; path < PATHS; path++) {
        double complex gain = 0;
        for (wave *each = paths->waves[path]; each < paths->waves[path] + WAVES; each++) {
            gain += each->gain;
            each->gain *= each->step;
        }
        sum += gain * paths->sent[(now - path * conditions[paths->fading].delay) % BASEBAND_RING];
    }
    paths->faded[now % BASEBAND_RING] = (phasor)sum;
}

static float fade(fader *paths, float sample)
{
    const double seconds = (double)paths->sound_count / paths->rate;
    const phasor oscillator = phasor_turn(seconds * CENTRE_HZ);
    paths->mixed[paths->sound_count++ % SOUND_RING] = 2 * sample * conjf(oscillator);
    const double now = seconds * BASEBAND_RATE;
    if ((double)paths->baseband_count <= now) {
        fade_baseband_sample(paths);
    }
    const phasor faded = lowpass_at(&paths->up, paths->faded, BASEBAND_RING, now - UP_REACH - 1);
    return crealf(phasor_times(faded, oscillator));
}

bool voice_radio_pass(voice_radio radio, float *sound, size_t count)
{
    SCOPED fader *paths = codec_alloc(1, sizeof *paths);
    if (paths == NULL) {
        return false;
    }
    uint64_t random = random_mix(radio.seed);
    paths->rate = radio.rate;
    paths->fading = radio.fading;
    start_fading(paths, &random);
    biquad sections[ORDER];
    for (int i = 0; i < ORDER / 2; i++) {
        sections[2 * i] = butterworth_section(i, (double)LOW_HZ / radio.rate, -1);
        sections[2 * i + 1] = butterworth_section(i, (double)HIGH_HZ / radio.rate, 1);
    }
    const double deviation =
        sqrt(radio.signal_power / pow(10, radio.snr / 10) * radio.rate / 2 / SNR_BAND_HZ);
    for (size_t i = 0; i < count; i++) {
        double sample = radio.fading == VOICE_FADING_NONE ? sound[i] : fade(paths, sound[i]);
        sample += deviation * gaussian(&random);
        for (int section = 0; section < ORDER; section++) {
            sample = run_section(&sections[section], sample);
        }
        sound[i] = (float)sample;
    }
    return true;
}
