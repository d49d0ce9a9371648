/* Turns the symbols of a run into log-likelihood ratios, following its noise. */
#ifndef RADIO_FORMS_STREAM_GAIN_H
#define RADIO_FORMS_STREAM_GAIN_H

#include "radio/forms/stream/path.h"

typedef struct gain_meter gain_meter;

/* Release it with free(). */
gain_meter *gain_new(void);
void gain_measure(gain_meter *meter, const stream_lock *lock, cell_run run);
/* The ratios, in nats, of the symbols of one cell of the run that was measured last. False where
 * the cell is erased. */
bool gain_read(const gain_meter *meter, const stream_lock *lock, cell_run run, size_t index,
               float ratios[AIR_MAX_CELL]);

#endif
