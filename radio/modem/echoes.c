/* Channel estimation along frequency: a Wiener filter for the echoes that the pilots show.
 *
 * The power of each path is learnt by sparse Bayesian learning, which drives those that are not
 * there to zero. Late echoes, as in a room, change the gain from one carrier to the next in a way
 * that no pilot foretells. They are the model's ripple. */
#include "radio/modem/window.h"

#include <stdlib.h>

#include "radio/modem/dsp.h"

enum { ROUNDS = 8 };

/* As a share of the signal. It keeps the covariance from becoming singular. */
#define LEAST_NOISE 1e-5

typedef struct echo_profile {
    double paths[DELAYS];
    double ripple;
} echo_profile;

/* The smoothed gains of the cycles that were heard. */
typedef struct gain_samples {
    matrix covariance;
    double power;
} gain_samples;

void echoes_init(echo_table *table)
{
    for (int path = 0; path < DELAYS; path++) {
        for (int carrier = 0; carrier < CARRIERS; carrier++) {
            const double turns = (double)(path - MAX_DELAY) * (carrier - CENTRE_CARRIER) / BODY;
            table->gains[path][carrier] = cexp(-I * TWO_PI * turns);
        }
    }
}

static void measure_gains(const symbol_window *window, gain_samples *seen)
{
    int count = 0;
    for (int cycle = window->first_trusted; cycle < window->end_trusted; cycle++) {
        if (window_cycle_noise(window, cycle) == 0) {
            continue;
        }
        const phasor *gains = window->smoothed[cycle * CYCLE + CYCLE / 2];
        for (int i = 0; i < COLUMNS; i++) {
            for (int j = 0; j < COLUMNS; j++) {
                seen->covariance.at[i][j] += matrix_times(gains[i], conjf(gains[j]));
            }
        }
        count++;
    }
    seen->power = 1e-12;
    for (int i = 0; i < COLUMNS; i++) {
        for (int j = 0; j < COLUMNS; j++) {
            seen->covariance.at[i][j] /= count;
        }
        seen->power += creal(seen->covariance.at[i][i]) / COLUMNS;
    }
}

/* The covariance of the gains of two carriers, by the difference of their numbers. */
typedef struct gain_covariance {
    double complex by_distance[CARRIERS];
} gain_covariance;

static gain_covariance covariance_of(const echo_profile *profile, const echo_table *table)
{
    gain_covariance result = {{profile->ripple}};
    for (int path = 0; path < DELAYS; path++) {
        const double complex *gains = table->gains[path];
        for (int distance = 0; distance < CARRIERS; distance++) {
            result.by_distance[distance] +=
                profile->paths[path] * matrix_times(gains[distance], conj(gains[0]));
        }
    }
    return result;
}

static double complex between(const gain_covariance *covariance, int a, int b)
{
    return a >= b ? covariance->by_distance[a - b] : conj(covariance->by_distance[b - a]);
}

/* The inverse of the covariance that the model gives to the smoothed gains. */
static void make_whitener(const symbol_window *window, const gain_covariance *covariance,
                          matrix *whiten)
{
    const double least_noise = LEAST_NOISE * creal(covariance->by_distance[0]);
    for (int i = 0; i < COLUMNS; i++) {
        for (int j = 0; j <= i; j++) {
            whiten->at[i][j] = between(covariance, frame_columns[i], frame_columns[j]);
        }
        whiten->at[i][i] += fmax(window->column_noise[i] * window->time_noise_gain, least_noise);
    }
    matrix_invert(whiten, COLUMNS);
}

static void multiply(const matrix *m, const double complex *vector, double complex *product)
{
    for (int i = 0; i < COLUMNS; i++) {
        double complex sum = 0;
        for (int j = 0; j < COLUMNS; j++) {
            sum += matrix_times(m->at[i][j], vector[j]);
        }
        product[i] = sum;
    }
}

static double inner_product(const double complex *a, const double complex *b)
{
    double sum = 0;
    for (int i = 0; i < COLUMNS; i++) {
        sum += creal(matrix_times(a[i], conj(b[i])));
    }
    return sum;
}

/* The power that the gains have along a whitened direction. */
static double power_along(const gain_samples *seen, const double complex *direction)
{
    double complex product[COLUMNS];
    multiply(&seen->covariance, direction, product);
    return inner_product(direction, product);
}

/* The factor for a power: what was seen over what the model expects, within safe bounds. */
static double correction(double seen, double expected)
{
    return fmin(fmax(seen / expected, 0.01), 10);
}

static void improve_profile(echo_profile *profile, const gain_samples *seen, const matrix *whiten,
                            const echo_table *table)
{
    for (int path = 0; path < DELAYS; path++) {
        double complex gains[COLUMNS];
        double complex whitened[COLUMNS];
        for (int i = 0; i < COLUMNS; i++) {
            gains[i] = table->gains[path][frame_columns[i]];
        }
        multiply(whiten, gains, whitened);
        profile->paths[path] *=
            correction(power_along(seen, whitened), inner_product(gains, whitened));
    }
    double ripple_seen = 0;
    double ripple_expected = 0;
    for (int i = 0; i < COLUMNS; i++) {
        double complex whitened[COLUMNS];
        for (int j = 0; j < COLUMNS; j++) {
            whitened[j] = whiten->at[j][i];
        }
        ripple_seen += power_along(seen, whitened);
        ripple_expected += creal(whitened[i]);
    }
    profile->ripple *= correction(ripple_seen, ripple_expected);
}

/* A weak path counts for more than its power, since it must stay within the guard as well. */
static float middle_delay(const echo_profile *profile)
{
    double strongest = 0;
    for (int path = 0; path < DELAYS; path++) {
        strongest = fmax(strongest, profile->paths[path]);
    }
    double sum = 0;
    double moment = 0;
    for (int path = 0; path < DELAYS; path++) {
        const double weight = sqrt(fmax(profile->paths[path] - 0.03 * strongest, 0));
        sum += weight;
        moment += weight * (path - MAX_DELAY);
    }
    return (float)(moment / sum);
}

static void make_weights(symbol_window *window, const gain_covariance *covariance,
                         const matrix *whiten)
{
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        double complex shared[COLUMNS];
        double complex whitened[COLUMNS];
        for (int i = 0; i < COLUMNS; i++) {
            shared[i] = between(covariance, frame_columns[i], carrier);
        }
        multiply(whiten, shared, whitened);
        for (int i = 0; i < COLUMNS; i++) {
            window->weights[carrier][i] = (phasor)conj(whitened[i]);
        }
        const double explained = inner_product(shared, whitened);
        window->gain_error[carrier] = (float)fmax(creal(covariance->by_distance[0]) - explained, 0);
    }
}

/* The power of the gains that a single path with this delay would explain. */
static double power_at_delay(const gain_samples *seen, int delay)
{
    double complex gains[COLUMNS];
    for (int i = 0; i < COLUMNS; i++) {
        gains[i] = phasor_turn(-(double)delay * frame_columns[i] / BODY);
    }
    return power_along(seen, gains);
}

static bool is_strongest_path_in_reach(const gain_samples *seen)
{
    double strongest = 0;
    int place = 0;
    for (int delay = -BODY / 2; delay < BODY / 2; delay++) {
        const double power = power_at_delay(seen, delay);
        if (power > strongest) {
            strongest = power;
            place = delay;
        }
    }
    return abs(place) < MAX_DELAY;
}

bool echoes_fit(symbol_window *window, const echo_table *table)
{
    gain_samples seen = {.power = 0};
    measure_gains(window, &seen);
    if (!is_strongest_path_in_reach(&seen)) {
        return false;
    }
    echo_profile profile = {.ripple = seen.power / DELAYS};
    for (int path = 0; path < DELAYS; path++) {
        profile.paths[path] = seen.power / DELAYS;
    }
    gain_covariance covariance = covariance_of(&profile, table);
    matrix whiten;
    make_whitener(window, &covariance, &whiten);
    for (int round = 0; round < ROUNDS; round++) {
        improve_profile(&profile, &seen, &whiten, table);
        covariance = covariance_of(&profile, table);
        make_whitener(window, &covariance, &whiten);
    }
    make_weights(window, &covariance, &whiten);
    window->delay = middle_delay(&profile);
    return true;
}
