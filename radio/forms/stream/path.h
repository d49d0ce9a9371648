/* The likeliest places of a stream's cells, to one side of a lock. */
#ifndef RADIO_FORMS_STREAM_PATH_H
#define RADIO_FORMS_STREAM_PATH_H

#include "radio/forms/stream/lock.h"

enum { PATH_MAX_CELLS = 1 << 15 };

typedef struct path_finder path_finder;

/* Release it with free(). */
path_finder *path_new(void);
/* Sets the fixes of at most `reach` cells, at `fixes[0]` for the lock's and from there in this
 * direction, 1 or -1. Returns how many there are, up to the last that is held. */
int64_t path_find(path_finder *finder, const stream_lock *lock, int direction, int64_t reach,
                  cell_fix *fixes);
/* In nats: what a cell's framing bits tell on average. */
float path_information(const stream_lock *lock);

#endif
