/* From a frame of marks to a lock that knows its place in the stream. */
#ifndef FORMAT_AIR_RECEIVE_CLOCK_H
#define FORMAT_AIR_RECEIVE_CLOCK_H

#include "format/air/receive/tracker.h"

typedef enum clock_result {
    CLOCK_LOCKED,
    CLOCK_TAKEN, /* the marks lie before `first_address`, a bit of the window */
    CLOCK_FAILED
} clock_result;

/* Unless it `is_thorough` it tries only the first few thousand frame numbers. */
clock_result clock_lock(stream_tracker *tracker, const air_window *window, const mark_hit *hit,
                        int64_t first_address, bool is_thorough, stream_lock *lock);

#endif
