/* The OFDM frame: the symbols' timing, and what each carrier of each symbol holds. */
#ifndef RADIO_MODEM_FRAME_H
#define RADIO_MODEM_FRAME_H

#include "radio/modem/modem.h"
#include "radio/modem/phasor.h"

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

#endif
