/* What can be learnt about the channel once the beacon is known, beyond what the pilots show. */
#include "radio/modem/equaliser.h"

/* What a sum keeps from one symbol to the next: it lasts for about 14 seconds. */
#define MEMORY 0.9975F
/* The largest variance of a symbol's noise, as a share of its mean squared, and the least noise. */
#define MAX_FLUTTER 0.5F
#define LEAST_NOISE_SHARE 0.3F
/* A carrier's misfit counts beyond this, as if so many more of its cells had shown none. */
#define USUAL_MISFIT 1.6F
#define PRIOR_CELLS 2.0F
#define TINY 1e-20F

/* ---- The noise of one symbol ---- */

/* Where the signal is weak, the power of all cells tells a click or a crash far better than six
 * pilots do. Returns the factor for the symbol's noise. */
static float measure_symbol_noise(refiner *state, const equalised_symbol *heard,
                                  const frame_layout *layout, float clipping_noise)
{
    float excess = 0;
    float information = TINY;
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        const equalised_cell *cell = &heard->cells[layout->data[i]];
        const float expected = 1 + clipping_noise + cell->gain_error + cell->noise;
        const float share = cell->noise / expected;
        excess += share * (phasor_power(cell->value) / expected - 1);
        information += share * share;
    }
    /* The estimate is excess / information, and chance alone gives it a variance of 1 /
     * information. Whatever it varies beyond that is real. */
    state->flutter = MEMORY * state->flutter + excess * excess - information;
    state->flutter_weight = MEMORY * state->flutter_weight + information * information;
    const float variance = fminf(fmaxf(state->flutter / state->flutter_weight, 0), MAX_FLUTTER);
    return fmaxf(1 + variance * excess / (1 + variance * information), LEAST_NOISE_SHARE);
}

/* ---- The carriers between the pilots ---- */

/* The echoes of a room give each carrier a steady gain of its own. This is the power of those
 * differences, as far as the records stand out from chance. */
static float measure_ripple(const refiner *state)
{
    float excess = 0;
    float weight = TINY;
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        const carrier_record *record = &state->carriers[carrier];
        excess += phasor_power(record->weighted_error) - record->precision;
        weight += record->precision * record->precision;
    }
    return fmaxf(excess / weight, 0);
}

/* The estimate of least mean square error, for a carrier's gain less 1. */
static phasor ripple_on(const carrier_record *record, float ripple)
{
    return record->weighted_error * (ripple / (1 + ripple * record->precision));
}

static void learn_carrier(carrier_record *record, const equalised_cell *cell, phasor sent,
                          float ripple)
{
    const phasor error = phasor_against(cell->value, sent) / PILOT_POWER - 1;
    const float variance = cell->noise / PILOT_POWER + fmaxf(cell->gain_error - ripple, 0);
    const float ripple_error = ripple / (1 + ripple * record->precision);
    record->misfit += phasor_power(error - ripple_on(record, ripple)) / (variance + ripple_error);
    record->count++;
    record->weighted_error += error / variance;
    record->precision += 1 / variance;
}

static void forget(carrier_record *record)
{
    record->precision *= MEMORY;
    record->weighted_error *= MEMORY;
    record->count *= MEMORY;
    record->misfit *= MEMORY;
}

void refine_symbol(refiner *state, const beacon_codeword *codeword, float clipping_noise,
                   const equalised_symbol *heard, modem_symbol *result)
{
    const frame_layout layout = frame_layout_of(heard->index);
    const float noise_factor = measure_symbol_noise(state, heard, &layout, clipping_noise);
    const float ripple = measure_ripple(state);
    for (int carrier = 0; carrier < CARRIERS; carrier++) {
        forget(&state->carriers[carrier]);
    }
    for (uint32_t i = 0; i < SYMBOL_BEACON_CELLS; i++) {
        learn_carrier(&state->carriers[layout.beacon[i]], &heard->cells[layout.beacon[i]],
                      beacon_cell(codeword, heard->index, i), ripple);
    }

    result->index = heard->index;
    for (int i = 0; i < MODEM_SYMBOL_CELLS; i++) {
        const equalised_cell *cell = &heard->cells[layout.data[i]];
        const carrier_record *record = &state->carriers[layout.data[i]];
        float noise = noise_factor * cell->noise + cell->gain_error;
        if (record->count > 0) {
            noise += ripple / (1 + ripple * record->precision) - fminf(ripple, cell->gain_error);
            /* An interferer may sit between the pilots. */
            noise *= fmaxf(record->misfit / (record->count + PRIOR_CELLS) / USUAL_MISFIT, 1);
        }
        const phasor gain = 1 + ripple_on(record, ripple);
        const float power = phasor_power(gain) + TINY;
        const phasor value = phasor_against(cell->value, gain) / power;
        result->cells[2 * i] = crealf(value);
        result->cells[2 * i + 1] = cimagf(value);
        result->precision[i] = power / (noise + power * clipping_noise);
    }
}
