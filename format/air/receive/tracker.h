/* Follows a stream from cell to cell, through slips, flips and dropouts. */
#ifndef FORMAT_AIR_RECEIVE_TRACKER_H
#define FORMAT_AIR_RECEIVE_TRACKER_H

#include "format/air/receive/symbols.h"
#include "format/air/stream.h"

/* A cell that is known to lie at a symbol, and what is known of the stream's framing bits. */
typedef struct stream_lock {
    symbol_view view;
    uint32_t cell_bits;
    int64_t cell, symbol;
    int64_t first_symbol, end_symbol; /* those outside are spoken for */
    float trust;                      /* the correlation that is expected of a framing bit */
    uint8_t marks[STREAM_FRAME_CELLS];
    bool knows_clock, knows_lead; /* without the first, `cell` is right only within its frame */
    uint8_t lead[STREAM_LEAD_BITS];
} stream_lock;

/* +1 or -1 for the mark and the signal of a cell; 0 for what is not known. */
typedef struct cell_pilots {
    float mark, signal;
} cell_pilots;

cell_pilots lock_pilots(const stream_lock *lock, int64_t cell);

typedef struct cell_fix {
    int64_t symbol; /* the cell's first */
    float polarity;
    float certainty; /* that both are right */
} cell_fix;

enum { TRACKER_MAX_REACH = 1 << 15 };

/* Consecutive cells. */
typedef struct cell_run {
    int64_t first_cell;
    const cell_fix *fixes;
    size_t count;
} cell_run;

typedef struct stream_tracker stream_tracker;

/* Release it with free(). */
stream_tracker *tracker_new(void);
/* Goes both ways from the lock until the stream is lost for good, by at most `reach` cells. The run
 * lasts until the next call. */
cell_run tracker_follow(stream_tracker *tracker, const stream_lock *lock, size_t reach);

#endif
