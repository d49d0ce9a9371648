/* The beacon's code: a CRC and a tail-biting convolutional code, sent over and over. */
#ifndef RADIO_MODEM_BEACON_H
#define RADIO_MODEM_BEACON_H

#include "radio/modem/frame.h"

enum { BEACON_BITS = 96, BEACON_CODE_BITS = 3 * BEACON_BITS };

typedef struct beacon_codeword {
    uint8_t bits[BEACON_CODE_BITS];
} beacon_codeword;

/* The sum of what was heard of each bit, as log-likelihood ratios that are positive for a 0. */
typedef struct beacon_evidence {
    float ratios[BEACON_CODE_BITS];
} beacon_evidence;

beacon_codeword beacon_encode(const modem_beacon *beacon);
/* `cell` is below SYMBOL_BEACON_CELLS. */
phasor beacon_cell(const beacon_codeword *codeword, uint32_t symbol, uint32_t cell);

/* Takes an equalised cell. */
void beacon_hear(beacon_evidence *evidence, uint32_t symbol, uint32_t cell, phasor value,
                 float precision);
/* False while the evidence gives no beacon whose CRC holds. */
bool beacon_decode(const beacon_evidence *evidence, modem_beacon *beacon);

#endif
