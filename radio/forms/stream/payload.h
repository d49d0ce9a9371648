/* Turns the symbols of a run into LLRs, following its level and its noise. */
#ifndef RADIO_FORMS_STREAM_PAYLOAD_H
#define RADIO_FORMS_STREAM_PAYLOAD_H

#include "radio/evidence/track.h"
#include "radio/forms/stream/path.h"

typedef struct payload_reader payload_reader;

/* For the runs of one row. NULL if memory runs out. */
payload_reader *payload_reader_new(const symbol_row *row);
void payload_reader_free(payload_reader *reader);

/* Has to come first for each run, which the other calls then read. It chooses the lock's values. */
void payload_measure(payload_reader *reader, stream_lock *lock, cell_run run);
/* Adds what the run tells of each bit of the lead, in nats. */
void payload_add_lead(const payload_reader *reader, float lead[STREAM_LEAD_BITS]);
/* Appends the cells that the row owns, and counts their slips and flips. False if memory runs out.
 */
bool payload_keep(payload_reader *reader, track *target);

#endif
