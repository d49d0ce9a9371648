/* Finds the streams in a row and places their payload. */
#ifndef RADIO_FORMS_STREAM_FIND_H
#define RADIO_FORMS_STREAM_FIND_H

#include "radio/receive/state/store.h"
#include "radio/symbols/row.h"

typedef struct stream_search {
    bool is_last_resort; /* see hits_find() */
    /* A run without a lead rests on its marks alone, which anything that repeats can mimic. */
    bool keeps_orphans;
} stream_search;

/* Returns whether it has passed over runs without a lead. */
bool streams_read(symbol_row *row, stream_search how, track_store *store);
/* About how many of the row's bytes are in streams, by their marks alone. */
size_t streams_survey(const symbol_row *row, track_store *store);

#endif
