/* Finds the streams in a row and places their payload. */
#ifndef FORMAT_AIR_RECEIVE_STREAMS_STREAMS_H
#define FORMAT_AIR_RECEIVE_STREAMS_STREAMS_H

#include "format/air/receive/state/store.h"
#include "format/air/receive/symbols/row.h"

/* See hits_find(). */
void streams_read(symbol_row *row, bool is_last_resort, track_store *store);
/* About how many of the row's bytes are in streams, by their marks alone. */
size_t streams_survey(const symbol_row *row, track_store *store);

#endif
