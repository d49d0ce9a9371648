/* Soft symbols at any offset and scale, made comparable without knowing what they carry. */
#ifndef RADIO_SYMBOLS_LEVEL_H
#define RADIO_SYMBOLS_LEVEL_H

#include "radio/symbols/row.h"

/* Takes off their local offset. Stretches in which nothing changes become zero. */
void level_centre(float *values, size_t count);
/* Brings a row's values to a mean size of 1, and turns down bursts of interference. It does nothing
 * the second time. */
void level_row(symbol_row *row);

#endif
