/* Turns the symbols of a run into log-likelihood ratios, following its level and its noise. */
#ifndef FORMAT_AIR_RECEIVE_QUALITY_H
#define FORMAT_AIR_RECEIVE_QUALITY_H

#include "format/air/receive/tracker.h"

typedef struct quality_meter quality_meter;

/* Release it with free(). */
quality_meter *quality_new(void);
void quality_measure(quality_meter *meter, const stream_lock *lock, cell_run run);
/* The ratios, in nats, of the symbols of one cell of the run that was measured last. False where
 * the cell is erased. */
bool quality_read(const quality_meter *meter, const stream_lock *lock, cell_run run, size_t index,
                  float ratios[AIR_MAX_CELL]);

#endif
