/* The types of sample that demodulators write, and rows of symbols from them. */
#ifndef RADIO_DETECT_SAMPLES_H
#define RADIO_DETECT_SAMPLES_H

#include "radio/symbols/row.h"

/* Whether the window holds noisy floats, of any type, and nothing else. */
bool samples_are_all_floats(const air_window *window);
/* Each is a type at one alignment. Where two of them read the same signs, the earlier has the true
 * sizes. */
size_t samples_reading_count(void);
/* Of the stretch of the window that can be such samples; the row is empty where there is none.
 * False if memory runs out. Release the row in any case. */
bool samples_read(air_window *window, size_t reading, symbol_row *row);

#endif
