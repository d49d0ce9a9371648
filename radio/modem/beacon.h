/* The beacon's code: a CRC and a tail-biting convolutional code, sent over and over. */
#ifndef RADIO_MODEM_BEACON_H
#define RADIO_MODEM_BEACON_H

#include "radio/modem/frame.h"

enum { BEACON_BITS = 96, BEACON_CODE_BITS = 3 * BEACON_BITS };

typedef struct beacon_codeword {
    uint8_t bits[BEACON_CODE_BITS];
} beacon_codeword;

/* What was heard in one symbol, as log-likelihood ratios that are positive for a 0. */
typedef struct beacon_bits {
    uint32_t symbol;
    float ratios[SYMBOL_BEACON_BITS];
} beacon_bits;

/* Their sums over many symbols. */
typedef struct beacon_evidence {
    float ratios[BEACON_CODE_BITS];
} beacon_evidence;

beacon_codeword beacon_encode(const modem_beacon *beacon);
/* `cell` is below SYMBOL_BEACON_CELLS. */
phasor beacon_cell(const beacon_codeword *codeword, uint32_t symbol, uint32_t cell);

/* Sets the two bits of an equalised cell. */
void beacon_hear(beacon_bits *bits, uint32_t cell, phasor value, float precision);
void beacon_add(beacon_evidence *evidence, const beacon_bits *bits);
/* The log-likelihood that the bits belong to some other beacon rather than to this one. */
float beacon_doubt(const beacon_codeword *codeword, const beacon_bits *bits);
/* False while the evidence gives no beacon whose CRC holds. */
bool beacon_decode(const beacon_evidence *evidence, modem_beacon *beacon);

#endif
