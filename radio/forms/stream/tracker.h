/* Follows a stream from cell to cell, through slips, flips and dropouts. */
#ifndef RADIO_FORMS_STREAM_TRACKER_H
#define RADIO_FORMS_STREAM_TRACKER_H

#include "radio/forms/stream/path.h"

typedef struct stream_tracker {
    path_finder *finder;
    cell_fix *fixes;
} stream_tracker;

/* False if memory runs out. Release it in any case. */
bool tracker_open(stream_tracker *tracker);
void tracker_release(stream_tracker *tracker);
/* Goes both ways from the lock until the stream is lost for good, by at most `reach` cells. The
 * lock learns the link's habits and error rate from that. The run lasts until the next call. */
cell_run tracker_follow(stream_tracker *tracker, stream_lock *lock, int64_t reach);

#endif
