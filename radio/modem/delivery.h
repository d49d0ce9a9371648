/* The receiver's last stage. It holds equalised symbols until the beacon has said whose they are,
 * and then adds them to the reception. */
#ifndef RADIO_MODEM_DELIVERY_H
#define RADIO_MODEM_DELIVERY_H

#include "radio/modem/equaliser.h"

/* A minute. If the beacon takes longer, the oldest symbols go. */
enum { MAX_WAITING = 52 * BLOCK };

/* It starts zeroed, with its listener. The receiver keeps the reception's start, tuning error and
 * clock error up to date. */
typedef struct delivery {
    modem_listener *listener;
    void *user;
    modem_reception reception;
    bool has_beacon;
    beacon_codeword codeword;
    float mismatch; /* the log-likelihood against the beacon, up to the first symbol that waits */
    refiner refiner;
    double gain_power; /* sums over the symbols that were given */
    double noise_power;
    int waiting_count;
    equalised_symbol waiting[MAX_WAITING];
} delivery;

void delivery_add(delivery *out, const equalised_symbol *symbol);
/* Gives the symbols that the beacon vouches for. */
void delivery_run(delivery *out);
/* Gives the rest if there is a beacon, and ends the transmission. */
void delivery_end(delivery *out);

#endif
