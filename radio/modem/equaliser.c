#include "radio/modem/equaliser.h"

#include <string.h>

#include "radio/modem/window.h"

enum {
    /* The channel depends on which symbols count, and that on the channel, so both are iterated. */
    MAX_ROUNDS = 5,
    /* Fewer cycles say too little about the noise. */
    MIN_CYCLES = 3,
    TRUST_MARGIN = 2,
};

#define SILENCE 1e-30F
#define LEAST_POWER 1e-9F
#define MAX_CLOCK_ERROR 0.01
/* Two hertz a second. */
#define MAX_DRIFT (2.0 / BASEBAND_RATE / BASEBAND_RATE)
#define DRIFT_GAIN 0.4
/* A carrier at the edge with less than this share of the mean power is lifted to it. */
#define EDGE_LEVEL 0.7F

void equaliser_init(equaliser *eq)
{
    echoes_init(&eq->echoes);
}

/* ---- Reading a window ---- */

static void read_cells(symbol_window *window, const baseband *signal, const symbol_clock *clock,
                       symbol_range allowed)
{
    double sums[CARRIERS] = {0};
    int count = 0;
    for (int i = 0; i < WINDOW; i++) {
        const int symbol = window->first + i;
        phasor bins[BODY] = {0};
        window->is_in_sound[i] = symbol >= allowed.first && symbol < allowed.end &&
                                 baseband_spectrum(signal, clock, symbol, bins);
        count += window->is_in_sound[i];
        for (int carrier = 0; carrier < CARRIERS; carrier++) {
            window->cells[i][carrier] = bins[frame_bin(carrier, BODY)];
            sums[carrier] += phasor_power(window->cells[i][carrier]);
        }
    }
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        window->carrier_power[carrier] = (float)(sums[carrier] / fmax(count, 1)) + SILENCE;
    }
}

/* A radio's filter lets the edges of the band fall off more steeply than echoes could. So a carrier
 * that is weak, with all those beyond it, is lifted. That leaves a channel which the pilots can
 * follow. */
static void choose_levels(symbol_window *window)
{
    float mean = 0;
    float most_below = 0;
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        mean += window->carrier_power[carrier] / CARRIERS;
        most_below = fmaxf(most_below, window->carrier_power[carrier]);
        window->levels[carrier] = most_below;
    }
    float most_above = 0;
    for (int carrier = CARRIERS - 1; carrier >= 0; carrier--) {
        most_above = fmaxf(most_above, window->carrier_power[carrier]);
        const float edge = fminf(window->levels[carrier], most_above);
        window->levels[carrier] = fminf(edge / EDGE_LEVEL, mean);
    }
}

static void scale_cells(symbol_window *window)
{
    for (int i = 0; i < WINDOW; i++) {
        window->symbol_power[i] = LEAST_POWER;
    }
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        const float scale = 1 / sqrtf(window->levels[carrier]);
        window->carrier_power[carrier] =
            window->carrier_power[carrier] * scale * scale + LEAST_POWER;
        for (int i = 0; i < WINDOW; i++) {
            window->cells[i][carrier] *= scale;
            window->symbol_power[i] += phasor_power(window->cells[i][carrier]) / CARRIERS;
        }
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

/* How far each column's gain has turned since the cycle before, with a length that says how sure
 * that is. */
typedef struct gain_turns {
    phasor by_column[COLUMNS];
    phasor by_cycle[WINDOW_CYCLES];
    phasor all;
} gain_turns;

static gain_turns measure_turns(const symbol_window *window)
{
    gain_turns turns = {{0}, {0}, 0};
    for (int column = 0; column < COLUMNS; column++) {
        phasor before = 0;
        for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
            const float noise = window_cycle_noise(window, cycle) * window->column_noise[column];
            const phasor gain = window_gain(window, cycle * CYCLE, frame_columns[column]);
            const phasor weighted = noise > 0 ? gain / sqrtf(noise) : 0;
            const phasor turn = phasor_against(weighted, before);
            turns.by_column[column] += turn;
            turns.by_cycle[cycle] += turn;
            turns.all += turn;
            before = weighted;
        }
    }
    return turns;
}

static double limited(double value, double limit)
{
    return fmax(-limit, fmin(value, limit));
}

/* By weighted least squares, in turns for each step of the place. */
static double slope_of(const phasor *turns, const double *places, int count, phasor all)
{
    double moment = 0;
    double inertia = LEAST_POWER;
    for (int i = 0; i < count; i++) {
        const double weight = sqrtf(phasor_power(turns[i]));
        moment += weight * places[i] * phasor_turns(phasor_against(turns[i], all));
        inertia += weight * places[i] * places[i];
    }
    return moment / inertia;
}

/* A turn of all gains alike is a tuning error. One that grows across the carriers is a clock error,
 * and one that grows in time is drift. */
static void correct_clock(const symbol_window *window, symbol_range heard, symbol_clock *clock)
{
    const gain_turns turns = measure_turns(window);
    const double middle = (heard.first + heard.end) / 2.0;
    double carriers[COLUMNS];
    for (int column = 0; column < COLUMNS; column++) {
        carriers[column] = frame_columns[column] - CENTRE_CARRIER;
    }
    double times[WINDOW_CYCLES];
    for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
        times[cycle] = (window->first + (cycle - 0.5) * CYCLE - middle) * PERIOD;
    }
    const double slip = -slope_of(turns.by_column, carriers, COLUMNS, turns.all) * BODY / CYCLE;
    const double drift = slope_of(turns.by_cycle, times, WINDOW_CYCLES, turns.all) / CYCLE / PERIOD;

    const double now = clock_time(clock, middle) + window->delay;
    clock->period = PERIOD + limited(clock->period + slip - PERIOD, MAX_CLOCK_ERROR * PERIOD);
    clock->start = now - middle * clock->period;
    clock->frequency = clock_frequency(clock, now) + phasor_turns(turns.all) / CYCLE / PERIOD;
    clock->tuned = now;
    /* Fading looks like drift for a while, the more so in a short stretch. */
    const double share = (double)(heard.end - heard.first) / WINDOW;
    clock->drift = limited(clock->drift + DRIFT_GAIN * share * share * drift, MAX_DRIFT);
}

symbol_range equaliser_run(equaliser *eq, const baseband *signal, symbol_clock *clock, int block,
                           symbol_range allowed, symbol_range heard_before)
{
    symbol_window *window = &eq->window;
    window->first = block - MARGIN;
    read_cells(window, signal, clock, allowed);
    choose_levels(window);
    scale_cells(window);
    read_pilots(window);
    choose_trusted(window, heard_before);
    if (heard_before.first == heard_before.end) {
        eq->doppler = DOPPLER_FIRST_GUESS;
    }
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
    result->index = (uint32_t)symbol;
    result->gain_power = 0;
    result->noise_power = 0;
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        const phasor gain = window_gain(window, i, carrier);
        const float power = phasor_power(gain) + LEAST_POWER;
        const float noise = usual_noise[carrier] * window->symbol_noise[i];
        result->cells[carrier] = (equalised_cell){
            .value = phasor_against(window->cells[i][carrier], gain) / power,
            .noise = noise / power,
            .gain_error = window->gain_error[carrier] / power,
        };
        result->gain_power += power * window->levels[carrier];
        result->noise_power += noise * window->levels[carrier];
    }
    return true;
}
