/* The sound that is sent, against spec/waveform.md, and the simulated radio. */
#include "format/base/scoped.h"
#include "radio/channel/channels.h"
#include "radio/modem/dsp.h"
#include "radio/modem/frame.h"
#include "tests/format/support.h"
#include "tests/modem/listener.h"

#include <stdio.h>

enum { RATE = 8000 };

static fft_table fft;

/* The part of a sound at one frequency, over `count` samples. */
static double complex tone_in(const float *samples, size_t count, double turns_a_sample)
{
    double complex sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum += samples[i] * phasor_turn(-turns_a_sample * (double)i);
    }
    return sum / (double)count;
}

static void the_fft_agrees_with_the_plain_sum(void **state)
{
    (void)state;
    static float samples[FFT_MAX_SIZE];
    static phasor values[FFT_MAX_SIZE];
    for (int size = 1; size <= FFT_MAX_SIZE; size *= 2) {
        for (int i = 0; i < size; i++) {
            values[i] = samples[i] = (float)cos(i * i);
        }
        fft_forward(&fft, values, size);
        for (int bin = 0; bin < size; bin += 1 + size / 64) {
            const double complex sum = size * tone_in(samples, (size_t)size, (double)bin / size);
            assert_true(cabs(values[bin] - sum) < 1e-3);
        }
        fft_inverse(&fft, values, size);
        for (int i = 0; i < size; i++) {
            assert_true(cabsf(values[i] / (float)size - samples[i]) < 1e-5);
        }
    }
}

/* ---- The checkpoints ---- */

/* The rest of the specification's line that starts with `name`. */
static const char *checkpoint(const char *name)
{
    static char line[200];
    const char *source = getenv("srcdir");
    char path[4096];
    snprintf(path, sizeof path, "%s/spec/waveform.md", source != NULL ? source : ".");
    FILE *page = fopen(path, "r");
    assert_non_null(page);
    bool is_found = false;
    while (!is_found && fgets(line, sizeof line, page) != NULL) {
        is_found = strncmp(line, name, strlen(name)) == 0;
    }
    fclose(page);
    assert_true(is_found);
    return line + strlen(name);
}

static const modem_beacon example = {.symbols = 999, .peak = 22, .message = 0x123456789ABCDEF};

static void the_codeword_is_as_specified(void **state)
{
    (void)state;
    const beacon_codeword codeword = beacon_encode(&example);
    char digits[BEACON_CODE_BITS / 4 + 1] = "";
    for (int i = 0; i < BEACON_CODE_BITS; i += 4) {
        const uint8_t *bits = codeword.bits + i;
        digits[i / 4] = "0123456789abcdef"[8 * bits[0] + 4 * bits[1] + 2 * bits[2] + bits[3]];
    }
    assert_contains(checkpoint("codeword "), digits);
}

/* Reads the carriers off the sound itself. */
static void the_carriers_are_as_specified(void **state)
{
    (void)state;
    enum { SYMBOLS = 999, SCALE = RATE / BASEBAND_RATE, FILTER_DELAY = 16, EARLY = 6 };
    float *cells = calloc(SYMBOLS, 2 * MODEM_SYMBOL_CELLS * sizeof *cells);
    for (uint64_t i = 0; i < (uint64_t)SYMBOLS * MODEM_SYMBOL_CELLS; i++) {
        const phasor cell = phasor_turn((double)(i * i % 67) / 67);
        cells[2 * i] = crealf(cell);
        cells[2 * i + 1] = cimagf(cell);
    }
    const sound start =
        sound_of(&(modem_transmission){example, cells, RATE, 0}, 103 * PERIOD * SCALE);
    SCOPED float *samples = start.samples;
    free(cells);

    const int symbols[] = {0, 1, 101};
    for (size_t i = 0; i < COUNT(symbols); i++) {
        char name[20];
        snprintf(name, sizeof name, "symbol %d ", symbols[i]);
        const int start = FILTER_DELAY + symbols[i] * PERIOD + GUARD - EARLY;
        int checked = 0;
        char *next = NULL;
        for (const char *text = checkpoint(name); *text != '\n'; text = next, checked++) {
            const double offset = (double)strtol(text, &next, 10) - CENTRE_CARRIER;
            const double real = strtod(next + 1, &next);
            const double imaginary = strtod(next, &next);
            const double turns = offset / BODY + (double)CENTRE_HZ / BASEBAND_RATE;
            const double complex heard =
                tone_in(samples + start * SCALE, BODY * SCALE, turns / SCALE) *
                phasor_turn(offset * EARLY / BODY - (double)start * CENTRE_HZ / BASEBAND_RATE);
            const double gain = 0.8 / sqrt(76 * pow(10, 1.1)) / 2;
            assert_true(cabs(heard / gain - (real + I * imaginary)) < 0.03);
        }
        assert_int_equal(checked, 5);
    }
}

/* ---- Peaks and spectrum ---- */

/* The share of the time in which the envelope is more than `decibels` over its mean. Only the
 * middle of each transform is used, where its ends do not ring. */
static double share_over(const sound *signal, double decibels)
{
    enum { SIZE = FFT_MAX_SIZE };
    const double limit = 2 * sound_power(signal) * pow(10, decibels / 10);
    double count = 0;
    for (size_t start = 0; start + SIZE <= signal->count; start += SIZE / 2) {
        phasor values[SIZE];
        for (int i = 0; i < SIZE; i++) {
            const double taper = fmin(1, 2 - 2 * cos(TWO_PI * i / SIZE));
            values[i] = (float)taper * signal->samples[start + (size_t)i];
        }
        fft_forward(&fft, values, SIZE);
        memset(values + SIZE / 2, 0, sizeof values / 2);
        fft_inverse(&fft, values, SIZE);
        for (int i = SIZE / 4; i < 3 * SIZE / 4; i++) {
            count += phasor_power(values[i] * 2 / SIZE) > limit;
        }
    }
    return count / (double)signal->count;
}

static double power_between(const sound *signal, uint32_t rate, double low, double high)
{
    enum { SIZE = FFT_MAX_SIZE };
    double sum = 0;
    for (size_t start = 0; start + SIZE <= signal->count; start += SIZE / 2) {
        phasor values[SIZE];
        for (int i = 0; i < SIZE; i++) {
            values[i] = (float)(1 - cos(TWO_PI * i / SIZE)) * signal->samples[start + (size_t)i];
        }
        fft_forward(&fft, values, SIZE);
        for (int i = (int)ceil(low * SIZE / rate); i < high * SIZE / rate; i++) {
            sum += phasor_power(values[i]);
        }
    }
    return sum;
}

static void the_sound_fits_a_voice_radio(void **state)
{
    (void)state;
    const uint32_t rates[] = {RATE, 48000};
    for (size_t i = 0; i < COUNT(rates); i++) {
        const uint32_t rate = rates[i];
        const sound signal = known_sound(&(modem_beacon){200, DEFAULT_PEAK, 0}, rate, 100);
        assert_int_equal(signal.count, (203 * MODEM_SYMBOL_MS + MODEM_TAIL_MS) * rate / 1000);
        /* As usual for peak power, the highest 0.01% are left to the radio's limiter. */
        assert_true(share_over(&signal, 5) > 1e-3);
        assert_true(share_over(&signal, 5.5) < 1e-4);
        assert_true(share_over(&signal, 5.75) == 0);
        const double inside = power_between(&signal, rate, 300, 2700);
        assert_true(inside > 0.99 * power_between(&signal, rate, 0, rate / 2.0));
        assert_true(power_between(&signal, rate, 2975, 3025) / 50 < 1e-4 * inside / 2400);
        free(signal.samples);
    }
}

static void the_clipping_noise_is_as_stated(void **state)
{
    (void)state;
    const uint32_t peaks[] = {MODEM_MIN_PEAK, DEFAULT_PEAK, 14};
    for (size_t i = 0; i < COUNT(peaks); i++) {
        const sound signal = known_sound(&(modem_beacon){300, peaks[i], 0}, RATE, 0);
        listener_log log = {0};
        modem_receiver *receiver = logging_receiver(RATE, &log);
        modem_receiver_write(receiver, signal.samples, signal.count);
        modem_receiver_flush(receiver);
        assert_int_equal(log.heard[0].symbols_heard, 300);
        assert_float_equal(log.heard[0].misfit / (300 * MODEM_SYMBOL_CELLS), 1, 0.25);
        free(receiver);
        free(signal.samples);
    }
}

/* ---- The simulated radio ---- */

/* A tone of power 1/2, at 1,000 Hz. */
static sound tone_through(size_t count, double snr, voice_fading fading, uint64_t seed)
{
    const sound signal = {calloc(count, sizeof(float)), count};
    for (size_t i = 0; i < count; i++) {
        signal.samples[i] = crealf(phasor_turn((double)i / 8));
    }
    assert_true(
        voice_radio_pass((voice_radio){RATE, snr, 0.5, fading, seed}, signal.samples, count));
    return signal;
}

static void the_radio_has_its_snr(void **state)
{
    (void)state;
    const sound signal = tone_through(20 * RATE, 10, VOICE_FADING_NONE, 1);
    const double noise = power_between(&signal, RATE, 1200, 2200) * 2.5;
    assert_float_equal(10 * log10(power_between(&signal, RATE, 990, 1010) / noise), 10, 0.2);
    assert_true(power_between(&signal, RATE, 3400, 4000) < 1e-3 * noise);
    free(signal.samples);
}

static void the_radio_fades_as_the_ionosphere_does(void **state)
{
    (void)state;
    enum { STEP = RATE / 20, STEPS = 600, SEEDS = 4 };
    double power = 0;
    double change = 0;
    double deep_share = 0;
    for (uint64_t seed = 0; seed < SEEDS; seed++) {
        const sound signal = tone_through(STEP * STEPS, 100, VOICE_FADING_POOR, seed);
        double complex before = 2 * tone_in(signal.samples, STEP, 1.0 / 8);
        for (int i = 1; i < STEPS; i++) {
            const double complex gain = 2 * tone_in(signal.samples + i * STEP, STEP, 1.0 / 8);
            power += pow(cabs(gain), 2) / (SEEDS * STEPS);
            change += pow(cabs(gain - before), 2) / (SEEDS * STEPS);
            deep_share += (pow(cabs(gain), 2) < 0.1) / (double)(SEEDS * STEPS);
            before = gain;
        }
        free(signal.samples);
    }
    const double spread = 2 * sqrt(change / power) / (TWO_PI * STEP / RATE);
    assert_float_equal(power, 1, 0.15);
    assert_float_equal(spread, 1, 0.15);
    assert_float_equal(deep_share, 1 - exp(-0.1), 0.03);
}

int main(void)
{
    fft_init(&fft);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fft_agrees_with_the_plain_sum),
        cmocka_unit_test(the_codeword_is_as_specified),
        cmocka_unit_test(the_carriers_are_as_specified),
        cmocka_unit_test(the_sound_fits_a_voice_radio),
        cmocka_unit_test(the_clipping_noise_is_as_stated),
        cmocka_unit_test(the_radio_has_its_snr),
        cmocka_unit_test(the_radio_fades_as_the_ionosphere_does),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
