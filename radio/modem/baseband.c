#include "radio/modem/baseband.h"

enum {
    /* In samples of baseband. It passes 1,450 Hz to either side, and stops what would alias. */
    FILTER_REACH = 6,
    /* A symbol is read this far before its body: in the middle of the guard that the ramp leaves,
     * so that echoes may come early or late. */
    ADVANCE = (GUARD - RAMP) / 2,
};

/* Louder samples are faults, and their squares would overflow. */
#define MAX_SAMPLE 1e10F

void baseband_init(baseband *signal, uint32_t rate)
{
    const double ratio = (double)rate / BASEBAND_RATE;
    signal->rate = rate;
    signal->oscillator = 1;
    signal->oscillator_step = phasor_turn(-(double)CENTRE_HZ / rate);
    lowpass_init(&signal->decimator, 0.5 / ratio, FILTER_REACH * ratio);
    lowpass_init(&signal->interpolator, 0.5, FILTER_REACH);
    notch_init(&signal->notch);
    fft_init(&signal->fft);
}

static void mix_down(baseband *signal, float sample)
{
    const uint32_t place = signal->sound_count % BASEBAND_SOUND_RING;
    if (place == 0) {
        /* Rounding errors must not pile up. */
        signal->oscillator = phasor_turn(-(double)signal->sound_count * CENTRE_HZ / signal->rate);
    }
    signal->mixed[place] = fabsf(sample) < MAX_SAMPLE ? sample * signal->oscillator : 0;
    signal->oscillator = phasor_times(signal->oscillator, signal->oscillator_step);
    signal->sound_count++;
}

bool baseband_write(baseband *signal, float sample)
{
    mix_down(signal, sample);
    const uint64_t next = signal->decimated_count;
    if ((next + FILTER_REACH + 1) * signal->rate > signal->sound_count * BASEBAND_RATE) {
        return false;
    }
    const double time = (double)next * signal->rate / BASEBAND_RATE;
    signal->decimated[next % NOTCH_HOP] =
        lowpass_at(&signal->decimator, signal->mixed, BASEBAND_SOUND_RING, time);
    if (++signal->decimated_count % NOTCH_HOP != 0) {
        return false;
    }
    notch_run(&signal->notch, &signal->fft, signal->decimated);
    for (int i = 0; i < NOTCH_HOP; i++) {
        signal->history[signal->count++ % BASEBAND_HISTORY] = signal->decimated[i];
    }
    return true;
}

bool baseband_spectrum(const baseband *signal, const symbol_clock *clock, int symbol, phasor *bins)
{
    const double start = clock_time(clock, symbol);
    const double end = start + clock->period + FILTER_REACH;
    if (start < fmax(0, (double)(signal->count - BASEBAND_HISTORY)) ||
        end > (double)signal->count) {
        return false;
    }
    const double step = clock->period / PERIOD;
    const double first = start + (GUARD - ADVANCE) * step;
    const phasor turn = phasor_turn(-clock_frequency(clock, first) * step);
    const double mean_frequency = clock_frequency(clock, (clock->tuned + first) / 2);
    phasor oscillator = phasor_turn(-mean_frequency * (first - clock->tuned));
    for (int i = 0; i < BODY; i++) {
        const phasor sample =
            lowpass_at(&signal->interpolator, signal->history, BASEBAND_HISTORY, first + i * step);
        bins[(i + BODY - ADVANCE) % BODY] = phasor_times(sample, oscillator);
        oscillator = phasor_times(oscillator, turn);
    }
    fft_forward(&signal->fft, bins, BODY);
    return true;
}
