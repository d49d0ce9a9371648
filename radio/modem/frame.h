/* The OFDM frame: the symbols' timing, and what each carrier of each symbol holds. */
#ifndef RADIO_MODEM_FRAME_H
#define RADIO_MODEM_FRAME_H

#include "radio/modem/dsp.h"
#include "radio/modem/modem.h"

enum {
    /* Baseband is the sound as complex samples, with CENTRE_HZ moved to zero. */
    BASEBAND_RATE = 4000,
    CENTRE_HZ = 1500,
    /* In samples of baseband. A symbol is a guard and a body, and fades in over a ramp. */
    BODY = 128,
    GUARD = 16,
    RAMP = 4,
    PERIOD = GUARD + BODY,

    CARRIERS = 74,
    CENTRE_CARRIER = 37,
    CARRIERS_IN_2500_HZ = 2500 * BODY / BASEBAND_RATE,
    /* Pilots lie on some of the carriers, the columns. Column c has one in every symbol whose
     * number equals c modulo CYCLE. */
    COLUMNS = 24,
    CYCLE = 4,
    SYMBOL_PILOTS = COLUMNS / CYCLE,
    SYMBOL_BEACON_CELLS = 2,
    SYMBOL_BEACON_BITS = 2 * SYMBOL_BEACON_CELLS,
};

/* The power of a pilot or of a cell of the beacon. That of a data cell is 1. */
#define PILOT_POWER 1.25F

extern const uint8_t frame_columns[COLUMNS];

/* The carriers of a symbol that are no pilots. */
typedef struct frame_layout {
    uint8_t beacon[SYMBOL_BEACON_CELLS];
    uint8_t data[MODEM_SYMBOL_CELLS];
} frame_layout;

frame_layout frame_layout_of(uint32_t symbol);

/* The random bits of a symbol. Bit 0 is the sign of its pilots, and the next ones scramble its part
 * of the beacon. */
uint64_t frame_random(int symbol);
/* 1 or -1. The pilots of a symbol share it, which makes the search for a symbol's number cheap. */
float frame_pilot_sign(int symbol);
phasor frame_pilot(int symbol, int column);

/* The sum over all carriers, with this clipping noise on the data. */
double frame_symbol_power(double clipping_noise);

/* Where a carrier lies in a transform of baseband with `size` points and a body's duration. */
static inline int frame_bin(int carrier, int size)
{
    return (carrier - CENTRE_CARRIER + size) % size;
}

/* ---- beacon.c ---- */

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
float beacon_mismatch(const beacon_codeword *codeword, const beacon_bits *bits);
/* False while the evidence gives no beacon whose CRC holds. */
bool beacon_decode(const beacon_evidence *evidence, modem_beacon *beacon);

/* ---- peaks.c ---- */

/* The envelope that the beacon's `peak` allows, where a carrier of power 1 has an envelope of 1. */
float peaks_limit(uint32_t peak);

/* Makes the BODY samples of a symbol from its CARRIERS cells. Only the data cells are changed. */
void peaks_make_body(const fft_table *fft, const phasor *cells, const frame_layout *layout,
                     uint32_t peak, phasor *body);

#endif
