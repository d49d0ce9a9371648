/* Channel estimation along time: a Wiener filter for the Doppler spread that the pilots show.
 *
 * A column's gain is taken as a Gaussian process with a Gaussian Doppler spectrum, as in the
 * ionosphere. The spread and the SNR are those under which the pilots are likeliest. */
#include "radio/modem/window.h"

#include <stdlib.h>

#include "radio/modem/dsp.h"

enum { SPREADS = 8, SNRS = 9 };

/* Twice the spectrum's deviation, in Hz. */
static const double spreads[SPREADS] = {0.02, 0.06, 0.14, 0.3, 0.55, 1, 1.7, 3};
/* A wide spread looks much like noise. Unless some noise is assumed, it would explain all of it. */
static const double least_noise_ratios[SPREADS] = {0, 0, 0, 0, 0, 0.0005, 0.01, 0.1};
/* The noise of a pilot over the power of its gain. */
static const double noise_ratios[SNRS] = {12, 4, 1.3, 0.4, 0.13, 0.04, 0.01, 0.003, 0.0005};

/* The filter along frequency will take out most of the noise that this one leaves, but cannot bring
 * back what this one blurs. So this one is made for a share of the noise only. */
#define NOISE_SHARE 0.2
#define MAX_LEAK 0.999

/* The cycles that were heard. */
typedef struct cycle_list {
    int count;
    int numbers[WINDOW_CYCLES];
    float noise[WINDOW_CYCLES];
} cycle_list;

static cycle_list list_cycles(const symbol_window *window)
{
    cycle_list cycles = {0};
    for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
        const float noise = window_cycle_noise(window, cycle);
        if (noise > 0) {
            cycles.numbers[cycles.count] = cycle;
            cycles.noise[cycles.count++] = noise;
        }
    }
    return cycles;
}

static double correlation(int spread, int symbols)
{
    const double angle = TWO_PI * spreads[spread] / 2 * symbols * PERIOD / BASEBAND_RATE;
    return angle < 10 ? exp(-angle * angle / 2) : 0;
}

/* Inverts the covariance of a column's pilots, and returns the logarithm of its determinant. */
static double invert_covariance(const cycle_list *cycles, int spread, double noise_ratio,
                                matrix *inverse)
{
    double by_lag[WINDOW_CYCLES];
    for (int lag = 0; lag < WINDOW_CYCLES; lag++) {
        by_lag[lag] = correlation(spread, lag * CYCLE);
    }
    for (int i = 0; i < cycles->count; i++) {
        for (int j = 0; j <= i; j++) {
            inverse->at[i][j] = by_lag[cycles->numbers[i] - cycles->numbers[j]];
        }
        inverse->at[i][i] += noise_ratio * cycles->noise[i];
    }
    return matrix_invert(inverse, cycles->count);
}

/* The covariance that the pilots have, with all columns brought to one level. */
typedef struct sample_covariance {
    double at[WINDOW_CYCLES][WINDOW_CYCLES];
} sample_covariance;

static void measure_covariance(const symbol_window *window, const cycle_list *cycles,
                               sample_covariance *seen)
{
    for (int column = 0; column < COLUMNS; column++) {
        const phasor *pilots = window->pilots[column];
        const double weight = 1 / window->carrier_power[frame_columns[column]];
        for (int i = 0; i < cycles->count; i++) {
            for (int j = 0; j < cycles->count; j++) {
                const phasor a = pilots[cycles->numbers[i]];
                const phasor b = pilots[cycles->numbers[j]];
                seen->at[i][j] +=
                    weight * ((double)crealf(a) * crealf(b) + (double)cimagf(a) * cimagf(b));
            }
        }
    }
}

static bool is_spread(int spread)
{
    return spread >= 0 && spread < SPREADS;
}

static bool has_allowed_snr(doppler_model model)
{
    return model.snr >= 0 && model.snr < SNRS &&
           noise_ratios[model.snr] >= least_noise_ratios[model.spread];
}

/* The negative log-likelihood, at the level that fits best. */
static double misfit(const cycle_list *cycles, const sample_covariance *seen, doppler_model model)
{
    const double noise_ratio = noise_ratios[model.snr];
    matrix inverse;
    const double log_determinant = invert_covariance(cycles, model.spread, noise_ratio, &inverse);
    double level = 1e-30;
    for (int i = 0; i < cycles->count; i++) {
        for (int j = 0; j < cycles->count; j++) {
            level += creal(inverse.at[i][j]) * seen->at[i][j];
        }
    }
    return cycles->count * log(level) + log_determinant;
}

/* Moves the SNR downhill, and returns the misfit there. */
static double fit_snr(const cycle_list *cycles, const sample_covariance *seen, doppler_model *model)
{
    while (noise_ratios[model->snr] < least_noise_ratios[model->spread]) {
        model->snr--;
    }
    double least = misfit(cycles, seen, *model);
    const int start = model->snr;
    for (int step = -1; step <= 1 && model->snr == start; step += 2) {
        for (doppler_model tried = {model->spread, start + step}; has_allowed_snr(tried);
             tried.snr += step) {
            const double value = misfit(cycles, seen, tried);
            if (!(value < least)) {
                break;
            }
            least = value;
            *model = tried;
        }
    }
    return least;
}

/* Likewise for the spread. A wide one can stand in for noise, so each has its own best SNR. */
static void fit_model(const symbol_window *window, const cycle_list *cycles, doppler_model *model)
{
    sample_covariance seen = {{{0}}};
    measure_covariance(window, cycles, &seen);
    double least = fit_snr(cycles, &seen, model);
    const int start = model->spread;
    for (int step = -1; step <= 1 && model->spread == start; step += 2) {
        for (doppler_model tried = {start + step, model->snr}; is_spread(tried.spread);
             tried.spread += step) {
            const double value = fit_snr(cycles, &seen, &tried);
            if (!(value < least)) {
                break;
            }
            least = value;
            *model = tried;
        }
    }
}

static void smooth_column(symbol_window *window, const cycle_list *cycles, const matrix *inverse,
                          const double *by_lag, int column)
{
    double complex amounts[WINDOW_CYCLES] = {0};
    for (int i = 0; i < cycles->count; i++) {
        for (int j = 0; j < cycles->count; j++) {
            amounts[i] += creal(inverse->at[i][j]) * window->pilots[column][cycles->numbers[j]];
        }
    }
    for (int symbol = 0; symbol < WINDOW; symbol++) {
        double complex sum = 0;
        for (int i = 0; i < cycles->count; i++) {
            sum += by_lag[abs(symbol - (cycles->numbers[i] * CYCLE + column % CYCLE))] * amounts[i];
        }
        window->smoothed[symbol][column] = (phasor)sum;
    }
}

/* A Wiener filter shrinks the gains, and the one along frequency would do so again. Returns the
 * factor that undoes this one's share. */
static double measure_filter(symbol_window *window, const cycle_list *cycles, const matrix *inverse,
                             double noise_ratio)
{
    double noise = 0;
    double passed = cycles->count;
    double own_taps[WINDOW_CYCLES] = {0};
    for (int i = 0; i < cycles->count; i++) {
        const double ratio = noise_ratio * cycles->noise[i];
        for (int j = 0; j < cycles->count; j++) {
            const double tap = (i == j) - ratio * creal(inverse->at[i][j]);
            noise += tap * tap * cycles->noise[j];
        }
        own_taps[cycles->numbers[i]] = 1 - ratio * creal(inverse->at[i][i]);
        passed -= ratio * own_taps[cycles->numbers[i]];
    }
    const double factor = passed / (passed - noise_ratio * noise);
    for (int cycle = 0; cycle < WINDOW_CYCLES; cycle++) {
        window->time_leak[cycle] = (float)fmin(factor * own_taps[cycle], MAX_LEAK);
    }
    window->time_noise_gain = (float)(factor * factor * noise / cycles->count);
    return factor;
}

void doppler_smooth(symbol_window *window, doppler_model *model)
{
    const cycle_list cycles = list_cycles(window);
    fit_model(window, &cycles, model);

    const double noise_ratio =
        fmax(NOISE_SHARE * noise_ratios[model->snr], least_noise_ratios[model->spread]);
    matrix inverse;
    invert_covariance(&cycles, model->spread, noise_ratio, &inverse);
    const double factor = measure_filter(window, &cycles, &inverse, noise_ratio);
    double by_lag[WINDOW];
    for (int lag = 0; lag < WINDOW; lag++) {
        by_lag[lag] = factor * correlation(model->spread, lag);
    }
    for (int column = 0; column < COLUMNS; column++) {
        smooth_column(window, &cycles, &inverse, by_lag, column);
    }
}
