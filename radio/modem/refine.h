/* What can be learnt about the channel once the beacon is known, beyond what the pilots show. */
#ifndef RADIO_MODEM_REFINE_H
#define RADIO_MODEM_REFINE_H

#include "radio/modem/beacon.h"
#include "radio/modem/equaliser.h"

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
