/* Measures the noise on the pilots, by carrier and by symbol, and finds the symbols in which the
 * transmission is not there: before and after it, behind a squelch, or past a jump in the sound.
 *
 * The symbols go through a hidden Markov model. Its states are the presence of the transmission
 * under noise of 1, 2, 4 and more times the usual power, its absence, and its displacement. That
 * last is what a loss of whole cycles leaves: clean pilots, with the wrong sign half of the time.
 */
#include "radio/modem/window.h"

enum { LEVELS = 8, ABSENT = LEVELS, DISPLACED, STATES, SMOOTHING_REACH = 4 };

/* The chances, in a symbol, that the transmission comes or goes, that the noise rises to a given
 * level, and that it returns to the usual one. */
#define SWITCH_CHANCE 1e-4
#define BURST_CHANCE 0.002
#define CALM_CHANCE 0.15
/* The log-likelihood that a symbol has to show on average, or else it counts as absent. */
#define ABSENCE_BIAS 0.15
#define HEARD_PROBABILITY 0.9
/* A column with this many times the noise of its neighbours has an interferer of its own. */
#define OUTLIER_RATIO 1.8F
#define LEAST_NOISE 1e-6F

/* For each pilot, the power of its difference from the gain that the other pilots give. */
typedef struct pilot_errors {
    float at[COLUMNS][WINDOW_CYCLES];
    float flipped[COLUMNS][WINDOW_CYCLES]; /* the same for the opposite sign */
    float leak;                            /* the mean weight of a pilot in its own gain */
} pilot_errors;

static int symbol_of(int column, int cycle)
{
    return cycle * CYCLE + column % CYCLE;
}

/* A column has too few pilots, so a straight line in decibels is fitted through its neighbours. */
static float smooth_column(const float *measured, int column)
{
    float weights = 0;
    float offsets = 0;
    float squares = 0;
    float values = 0;
    float products = 0;
    for (int other = 0; other < COLUMNS; other++) {
        const float offset = (float)(other - column);
        const float weight = SMOOTHING_REACH + 1 - fabsf(offset);
        if (weight > 0) {
            const float value = logf(measured[other] + LEAST_NOISE);
            weights += weight;
            offsets += weight * offset;
            squares += weight * offset * offset;
            values += weight * value;
            products += weight * offset * value;
        }
    }
    return expf((squares * values - offsets * products) / (squares * weights - offsets * offsets));
}

static void measure_columns(symbol_window *window, const pilot_errors *errors)
{
    float measured[COLUMNS];
    for (int column = 0; column < COLUMNS; column++) {
        float sum = 0;
        float count = 0;
        for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
            const int symbol = symbol_of(column, cycle);
            if (window->is_heard[symbol]) {
                sum += errors->at[column][cycle] / window->symbol_noise[symbol];
                count++;
            }
        }
        /* One less makes up for the mean of logarithms, and for the bursts taken out. */
        measured[column] = sum / fmaxf(count - 1, 1) * (1 - errors->leak);
    }
    for (int column = 0; column < COLUMNS; column++) {
        window->column_noise[column] =
            fmaxf(smooth_column(measured, column), measured[column] / OUTLIER_RATIO);
    }
}

void noise_guess(symbol_window *window)
{
    pilot_errors errors = {.leak = 0};
    for (int column = 0; column < COLUMNS; column++) {
        for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
            const phasor gain = window->smoothed[symbol_of(column, cycle)][column];
            const float error = phasor_power(window->pilots[column][cycle] - gain);
            errors.at[column][cycle] = error / (1 - window->time_leak[cycle]);
        }
    }
    measure_columns(window, &errors);
}

static void measure_errors(const symbol_window *window, pilot_errors *errors)
{
    errors->leak = 0;
    for (int column = 0; column < COLUMNS; column++) {
        const int carrier = frame_columns[column];
        for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
            const float own_weight = crealf(window->weights[carrier][column]);
            const float leak = window->time_leak[cycle] * own_weight;
            const phasor gain = window_gain(window, symbol_of(column, cycle), carrier);
            const phasor pilot = window->pilots[column][cycle];
            const phasor error = (pilot - gain) / (1 - leak);
            errors->at[column][cycle] = phasor_power(error);
            errors->flipped[column][cycle] = phasor_power(2 * pilot - error);
            errors->leak += leak / (COLUMNS * WINDOW_CYCLES);
        }
    }
    /* Filters that follow each pilot so closely cannot tell the noise from the channel. */
    errors->leak = fminf(errors->leak, 0.5F);
}

/* The likelihood of a symbol's pilots in each state, on a scale of its own. */
static void weigh_states(const symbol_window *window, const pilot_errors *errors, int symbol,
                         double *likelihoods)
{
    const int cycle = symbol / CYCLE;
    double error = 0;
    double flipped = 0;
    double logs[STATES] = {[ABSENT] = ABSENCE_BIAS};
    for (int column = symbol % CYCLE; column < COLUMNS; column += CYCLE) {
        const float noise = window->column_noise[column] / (1 - errors->leak);
        error += errors->at[column][cycle] / noise;
        flipped += errors->flipped[column][cycle] / noise;
        /* Without the transmission, a pilot's cell is like any other. */
        const float power = window->carrier_power[frame_columns[column]] *
                            window->symbol_power[symbol] / PILOT_POWER;
        logs[ABSENT] -= phasor_power(window->pilots[column][cycle]) / power + logf(power / noise);
    }
    for (int level = 0; level < LEVELS; level++) {
        logs[level] = -error / (1 << level) - SYMBOL_PILOTS * level * log(2);
    }
    logs[DISPLACED] = -fmin(error, flipped) + log1p(exp(-fabs(error - flipped))) - log(2);
    double most = logs[ABSENT];
    for (int state = 0; state < STATES; state++) {
        most = fmax(most, logs[state]);
    }
    for (int state = 0; state < STATES; state++) {
        likelihoods[state] =
            window->is_in_sound[symbol] ? exp(logs[state] - most) : state == ABSENT;
    }
}

static double transition(int from, int to)
{
    if (from >= LEVELS || to >= LEVELS) {
        return from == to ? 1 : SWITCH_CHANCE;
    }
    if (from == to) {
        return 1 - (LEVELS - 1) * BURST_CHANCE - (from == 0 ? 0 : CALM_CHANCE);
    }
    return to == 0 ? CALM_CHANCE : BURST_CHANCE;
}

/* Takes in a symbol's likelihoods, and moves the belief on to the next symbol or the one before. */
static void step_belief(double *belief, const double *likelihoods, bool is_forward)
{
    double next[STATES] = {0};
    double sum = 0;
    for (int here = 0; here < STATES; here++) {
        for (int there = 0; there < STATES; there++) {
            const double chance = is_forward ? transition(here, there) : transition(there, here);
            next[there] += belief[here] * likelihoods[here] * chance;
        }
        sum += belief[here] * likelihoods[here];
    }
    for (int state = 0; state < STATES; state++) {
        belief[state] = next[state] / sum;
    }
}

/* Returns whether the verdict differs much from the last one. */
static bool judge_symbol(symbol_window *window, int symbol, const double *posterior)
{
    double present = 1e-300;
    double noise = 1e-300;
    for (int level = 0; level < LEVELS; level++) {
        present += posterior[level];
        noise += posterior[level] * (1 << level);
    }
    const bool was_heard = window->is_heard[symbol];
    const float before = window->symbol_noise[symbol];
    const bool is_heard =
        present > HEARD_PROBABILITY * (present + posterior[ABSENT] + posterior[DISPLACED]);
    const float after = (float)(noise / present);
    window->is_heard[symbol] = is_heard;
    window->symbol_noise[symbol] = after;
    return is_heard != was_heard || (is_heard && (after > 3 * before || before > 3 * after));
}

/* The forward-backward algorithm. Outside the window the transmission counts as absent, so that
 * its presence needs evidence. */
static bool judge_symbols(symbol_window *window, const pilot_errors *errors)
{
    double likelihoods[WINDOW][STATES];
    double from_past[WINDOW][STATES];
    double forward[STATES];
    double backward[STATES];
    for (int state = 0; state < STATES; state++) {
        forward[state] = backward[state] = transition(ABSENT, state);
    }
    for (int symbol = 0; symbol < WINDOW; symbol++) {
        weigh_states(window, errors, symbol, likelihoods[symbol]);
        for (int state = 0; state < STATES; state++) {
            from_past[symbol][state] = forward[state];
        }
        step_belief(forward, likelihoods[symbol], true);
    }
    int changes = 0;
    for (int symbol = WINDOW - 1; symbol >= 0; symbol--) {
        double posterior[STATES];
        for (int state = 0; state < STATES; state++) {
            posterior[state] =
                from_past[symbol][state] * likelihoods[symbol][state] * backward[state];
        }
        changes += judge_symbol(window, symbol, posterior);
        step_belief(backward, likelihoods[symbol], false);
    }
    return changes > 1;
}

bool noise_measure(symbol_window *window)
{
    pilot_errors errors;
    measure_errors(window, &errors);
    measure_columns(window, &errors);
    const bool has_changed = judge_symbols(window, &errors);
    measure_columns(window, &errors);
    return has_changed;
}
