#include "radio/modem/equaliser.h"

#include <string.h>

#include "radio/modem/noise.h"

enum {
    /* The channel depends on which symbols count, and that on the channel, so both are iterated. */
    MAX_ROUNDS = 5,
    /* Fewer cycles say too little about the noise. */
    MIN_CYCLES = 3,
    TRUST_MARGIN = 2,
};

#define LEAST_POWER 1e-9F
#define MAX_CLOCK_ERROR 0.01

void equaliser_init(equaliser *eq)
{
    echoes_init(&eq->echoes);
}

/* ---- Reading a window ---- */

static void read_cells(symbol_window *window, const baseband *signal, const symbol_clock *clock,
                       symbol_range allowed)
{
    double sum = 0;
    int count = 0;
    for (int i = 0; i < WINDOW; i++) {
        const int symbol = window->first + i;
        phasor bins[BODY] = {0};
        window->is_in_sound[i] = symbol >= allowed.first && symbol < allowed.end &&
                                 baseband_spectrum(signal, clock, symbol, bins);
        count += window->is_in_sound[i];
        for (int carrier = 0; carrier < CARRIERS; carrier++) {
            window->cells[i][carrier] = bins[frame_bin(carrier, BODY)];
            sum += phasor_power(window->cells[i][carrier]);
        }
    }
    window->level = (float)(sum / fmax(count * CARRIERS, 1)) + 1e-30F;
}

static void measure_powers(symbol_window *window)
{
    const float scale = 1 / sqrtf(window->level);
    float total = LEAST_POWER;
    memset(window->carrier_power, 0, sizeof window->carrier_power);
    for (int i = 0; i < WINDOW; i++) {
        window->symbol_power[i] = LEAST_POWER;
        for (int carrier = 0; carrier < CARRIERS; carrier++) {
            window->cells[i][carrier] *= scale;
            const float power = phasor_power(window->cells[i][carrier]);
            window->symbol_power[i] += power / CARRIERS;
            window->carrier_power[carrier] += power;
            total += power / CARRIERS;
        }
    }
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        window->carrier_power[carrier] = window->carrier_power[carrier] / total + LEAST_POWER;
    }
}

static void read_pilots(symbol_window *window)
{
    for (int i = 0; i < WINDOW; i++) {
        for (int column = i % CYCLE; column < COLUMNS; column += CYCLE) {
            const phasor sent = frame_pilot(window->first + i, column);
            const phasor heard = window->cells[i][frame_columns[column]];
            window->pilots[column][i / CYCLE] = phasor_against(heard, sent) / PILOT_POWER;
        }
        /* To begin with, a loud symbol is taken as a noisy one. */
        window->is_heard[i] = window->is_in_sound[i];
        window->symbol_noise[i] = fmaxf(window->symbol_power[i], 1);
    }
}

/* ---- The channel and the clock ---- */

/* Near the ends of what was heard, the filter along time mixes in what lies beyond. */
static void choose_trusted(symbol_window *window, symbol_range heard_before)
{
    const int first = (heard_before.first - window->first) / CYCLE + TRUST_MARGIN;
    const int end = (heard_before.end - window->first) / CYCLE - TRUST_MARGIN;
    window->first_trusted = first > 0 ? first : 0;
    window->end_trusted = end < WINDOW_CYCLES ? end : WINDOW_CYCLES;
    if (window->end_trusted - window->first_trusted < MIN_CYCLES) {
        window->first_trusted = 0;
        window->end_trusted = WINDOW_CYCLES;
    }
}

static bool has_enough_cycles(const symbol_window *window)
{
    int count = 0;
    for (int cycle = window->first_trusted; cycle < window->end_trusted; cycle++) {
        count += window_cycle_noise(window, cycle) > 0;
    }
    return count >= MIN_CYCLES;
}

static bool estimate_channel(equaliser *eq)
{
    symbol_window *window = &eq->window;
    bool has_changed = true;
    for (int round = 0; round < MAX_ROUNDS && has_changed && has_enough_cycles(window); round++) {
        doppler_smooth(window, &eq->doppler);
        noise_guess(window);
        if (!echoes_fit(window, &eq->echoes)) {
            return false;
        }
        has_changed = noise_measure(window);
    }
    return has_enough_cycles(window);
}

/* How far each column's gain turns in a cycle, with a length that says how sure that is. */
static void measure_turns(const symbol_window *window, phasor *turns)
{
    for (int column = 0; column < COLUMNS; column++) {
        phasor before = 0;
        turns[column] = 0;
        for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
            const float noise = window_cycle_noise(window, cycle) * window->column_noise[column];
            const phasor gain =
                noise > 0 ? window_gain(window, cycle * CYCLE, frame_columns[column]) / sqrtf(noise)
                          : 0;
            turns[column] += phasor_against(gain, before);
            before = gain;
        }
    }
}

/* A turn of all carriers alike is a tuning error, and one that grows across them a clock error. */
static void correct_clock(const symbol_window *window, symbol_range heard, symbol_clock *clock)
{
    phasor turns[COLUMNS];
    measure_turns(window, turns);
    phasor common = 0;
    for (int column = 0; column < COLUMNS; column++) {
        common += turns[column];
    }
    double moment = 0;
    double inertia = LEAST_POWER;
    for (int column = 0; column < COLUMNS; column++) {
        const double offset = frame_columns[column] - CENTRE_CARRIER;
        const double weight = sqrtf(phasor_power(turns[column]));
        moment += weight * offset * phasor_turns(phasor_against(turns[column], common));
        inertia += weight * offset * offset;
    }
    const double middle = (heard.first + heard.end) / 2.0;
    const double middle_time = clock_time(clock, middle) + window->delay;
    const double period = clock->period - moment / inertia * BODY / CYCLE;
    clock->period =
        fmin(fmax(period, PERIOD * (1 - MAX_CLOCK_ERROR)), PERIOD * (1 + MAX_CLOCK_ERROR));
    clock->start = middle_time - middle * clock->period;
    clock->frequency += phasor_turns(common) / (CYCLE * clock->period);
}

symbol_range equaliser_run(equaliser *eq, const baseband *signal, symbol_clock *clock, int block,
                           symbol_range allowed, symbol_range heard_before)
{
    symbol_window *window = &eq->window;
    window->first = block - MARGIN;
    read_cells(window, signal, clock, allowed);
    measure_powers(window);
    read_pilots(window);
    choose_trusted(window, heard_before);
    if (!estimate_channel(eq)) {
        memset(window->is_heard, 0, sizeof window->is_heard);
        return (symbol_range){0, 0};
    }
    symbol_range heard = {window->first, window->first + WINDOW};
    while (!window->is_heard[heard.first - window->first]) {
        heard.first++;
    }
    while (!window->is_heard[heard.end - 1 - window->first]) {
        heard.end--;
    }
    correct_clock(window, heard, clock);
    return heard;
}

/* ---- The cells ---- */

/* The noise on a cell of an ordinary symbol, from the columns on either side. */
static void interpolate_noise(const symbol_window *window, float *noise)
{
    for (int column = 0; column + 1 < COLUMNS; column++) {
        const int low = frame_columns[column];
        const int high = frame_columns[column + 1];
        for (int carrier = low; carrier <= high; carrier++) {
            const float share = (float)(carrier - low) / (float)(high - low);
            noise[carrier] = PILOT_POWER * ((1 - share) * window->column_noise[column] +
                                            share * window->column_noise[column + 1]);
        }
    }
}

bool equaliser_symbol(const equaliser *eq, int symbol, equalised_symbol *result)
{
    const symbol_window *window = &eq->window;
    const int i = symbol - window->first;
    if (!window->is_heard[i]) {
        return false;
    }
    float usual_noise[CARRIERS];
    interpolate_noise(window, usual_noise);
    result->gain_power = 0;
    result->noise_power = 0;
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        const phasor gain = window_gain(window, i, carrier);
        const float power = phasor_power(gain) + LEAST_POWER;
        const float noise = usual_noise[carrier] * window->symbol_noise[i];
        result->cells[carrier] = phasor_against(window->cells[i][carrier], gain) / power;
        result->precision[carrier] = power / (noise + window->gain_error[carrier]);
        result->gain_power += power * window->level / CARRIERS;
        result->noise_power += noise * window->level / CARRIERS;
    }
    return true;
}
