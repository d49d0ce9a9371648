/* Estimates the channel over a window of symbols, corrects the clock by it, and gives the cells. */
#ifndef RADIO_MODEM_EQUALISER_H
#define RADIO_MODEM_EQUALISER_H

#include "radio/modem/baseband.h"
#include "radio/modem/frame.h"
#include "radio/modem/window.h"

typedef struct equaliser {
    symbol_window window;
    doppler_model doppler;
    echo_table echoes;
} equaliser;

/* The powers are on the scale of the value. */
typedef struct equalised_cell {
    phasor value;
    float noise;
    float gain_error;
} equalised_cell;

typedef struct equalised_symbol {
    uint32_t index;
    float gain_power;  /* the sum over the carriers, at the sound's level */
    float noise_power; /* likewise */
    equalised_cell cells[CARRIERS];
} equalised_symbol;

/* The symbols from `first` up to `end`. */
typedef struct symbol_range {
    int first;
    int end;
} symbol_range;

/* It must be zeroed. */
void equaliser_init(equaliser *eq);
/* Works on the window around the block that starts at symbol `block`, as far as that lies in
 * `allowed`. Returns the range from the first symbol that it heard to the last, which is empty if
 * there was none. `heard_before` is that range from a neighbouring window. */
symbol_range equaliser_run(equaliser *eq, const baseband *signal, symbol_clock *clock, int block,
                           symbol_range allowed, symbol_range heard_before);
/* For a symbol of the last block. False if it was not heard. */
bool equaliser_symbol(const equaliser *eq, int symbol, equalised_symbol *result);

/* ---- refine.c ---- */

/* Fading sums over the beacon's cells on one carrier. Each error is a share of the cell sent. */
typedef struct carrier_record {
    float precision;
    phasor weighted_error;
    float count;
    float misfit; /* the power of what is left of the errors, over what was expected */
} carrier_record;

/* It starts zeroed for each transmission. */
typedef struct refiner {
    carrier_record carriers[CARRIERS];
    /* Fading sums that say how much the noise varies from one symbol to the next. */
    float flutter;
    float flutter_weight;
} refiner;

/* Takes the symbols in order, and gives their data cells with the clipping noise counted in. */
void refine_symbol(refiner *state, const beacon_codeword *codeword, float clipping_noise,
                   const equalised_symbol *heard, modem_symbol *result);

#endif
