/* The stretch of symbols from which the channel is estimated, and what is known of it so far. The
 * stages of the equaliser fill it in turn. */
#ifndef RADIO_MODEM_WINDOW_H
#define RADIO_MODEM_WINDOW_H

#include "radio/modem/frame.h"

enum {
    /* A window gives the cells of the block in its middle. */
    BLOCK = 32,
    MARGIN = 48,
    WINDOW = MARGIN + BLOCK + MARGIN,
    WINDOW_CYCLES = WINDOW / CYCLE,
};

typedef struct symbol_window {
    int first; /* the number of its first symbol: a multiple of CYCLE, and perhaps negative */

    /* The cycles that an earlier window vouches for. The echoes are learnt from these alone, so
     * that the symbols after a jump in the sound do not fit, and count as unheard. */
    int first_trusted;
    int end_trusted;

    /* As heard, but scaled to a mean power of about 1. */
    float levels[CARRIERS]; /* the powers by which they were divided */
    bool is_in_sound[WINDOW];
    phasor cells[WINDOW][CARRIERS];
    float symbol_power[WINDOW];
    float carrier_power[CARRIERS];
    phasor pilots[COLUMNS][WINDOW_CYCLES]; /* divided by what was sent: the gain, and noise */

    /* The gains of the columns after the filter along time. */
    phasor smoothed[WINDOW][COLUMNS];
    float time_leak[WINDOW_CYCLES]; /* the weight of a pilot in its own smoothed gain */
    float time_noise_gain;          /* the share of the pilots' noise that is left */

    /* The filter along frequency, from the columns to all carriers. */
    phasor weights[CARRIERS][COLUMNS];
    float gain_error[CARRIERS]; /* the power of the error in what it gives */
    float delay;                /* of the middle of the echoes, in samples */

    /* The noise on a pilot's gain is column_noise * symbol_noise. */
    float column_noise[COLUMNS];
    float symbol_noise[WINDOW];
    bool is_heard[WINDOW]; /* whether the transmission is there at all */
} symbol_window;

/* The channel's gain. Symbols count from the window's first. */
static inline phasor window_gain(const symbol_window *window, int symbol, int carrier)
{
    phasor sum = 0;
    for (int column = 0; column < COLUMNS; column++) {
        sum += phasor_times(window->weights[carrier][column], window->smoothed[symbol][column]);
    }
    return sum;
}

/* The mean symbol_noise of a cycle, or 0 if it was not heard whole. */
static inline float window_cycle_noise(const symbol_window *window, int cycle)
{
    float sum = 0;
    for (int symbol = cycle * CYCLE; symbol < (cycle + 1) * CYCLE; symbol++) {
        if (!window->is_heard[symbol]) {
            return 0;
        }
        sum += window->symbol_noise[symbol];
    }
    return sum / CYCLE;
}

/* ---- doppler.c ---- */

/* Steps on the scales of spread and of SNR. Each search starts from the last one's result. */
typedef struct doppler_model {
    int spread;
    int snr;
} doppler_model;

/* Wide enough for a channel that a rough clock makes turn. */
#define DOPPLER_FIRST_GUESS ((doppler_model){.spread = 6, .snr = 3})

/* Fills smoothed, time_leak and time_noise_gain. At least one cycle must have been heard. */
void doppler_smooth(symbol_window *window, doppler_model *model);

/* ---- echoes.c ---- */

/* Paths are looked for at each sample, up to this far from the clock's time: 3 ms. */
enum { MAX_DELAY = 12, DELAYS = 2 * MAX_DELAY + 1 };

typedef struct echo_table {
    double complex gains[DELAYS][CARRIERS]; /* of a path with each delay */
} echo_table;

void echoes_init(echo_table *table);
/* Fills weights, gain_error and delay. At least one trusted cycle must have been heard. False if
 * the clock is too far off. */
bool echoes_fit(symbol_window *window, const echo_table *table);

/* ---- noise.c ---- */

/* A first column_noise, from the time filter alone. */
void noise_guess(symbol_window *window);
/* Renews column_noise, symbol_noise and is_heard. Returns whether they have changed enough that the
 * channel should be estimated again. */
bool noise_measure(symbol_window *window);

#endif
