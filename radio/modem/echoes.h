/* Channel estimation along frequency: a Wiener filter for the echoes that the pilots show. */
#ifndef RADIO_MODEM_ECHOES_H
#define RADIO_MODEM_ECHOES_H

#include "radio/modem/window.h"

/* Paths are looked for at each sample, up to this far from the clock's time: 3 ms. */
enum { MAX_DELAY = 12, DELAYS = 2 * MAX_DELAY + 1 };

typedef struct echo_table {
    double complex gains[DELAYS][CARRIERS]; /* of a path with each delay */
} echo_table;

void echoes_init(echo_table *table);
/* Fills weights, gain_error and delay. At least one trusted cycle must have been heard. False if
 * the clock is too far off. */
bool echoes_fit(symbol_window *window, const echo_table *table);

#endif
