/* Measures the noise on the pilots, by carrier and by symbol, and finds the symbols in which the
 * transmission is not there: before and after it, behind a squelch, or past a jump in the sound. */
#ifndef RADIO_MODEM_NOISE_H
#define RADIO_MODEM_NOISE_H

#include "radio/modem/window.h"

/* A first column_noise, from the time filter alone. */
void noise_guess(symbol_window *window);
/* Renews column_noise, symbol_noise and is_heard. Returns whether they have changed enough that the
 * channel should be estimated again. */
bool noise_measure(symbol_window *window);

#endif
