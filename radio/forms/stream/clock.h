/* From a few marks to a lock that knows its place in the stream. */
#ifndef RADIO_FORMS_STREAM_CLOCK_H
#define RADIO_FORMS_STREAM_CLOCK_H

#include "radio/forms/stream/marks.h"
#include "radio/forms/stream/tracker.h"

typedef enum clock_result {
    CLOCK_LOCKED,
    CLOCK_TAKEN, /* the marks lie before `first_symbol` */
    CLOCK_FAILED
} clock_result;

/* Unless it `is_thorough` it tries only the first few thousand frame numbers. */
clock_result clock_lock(stream_tracker *tracker, const symbol_row *row, const mark_hit *hit,
                        int64_t first_symbol, bool is_thorough, stream_lock *lock);

#endif
