/* What is known of a stream, and where its cells lie. */
#ifndef RADIO_FORMS_STREAM_LOCK_H
#define RADIO_FORMS_STREAM_LOCK_H

#include "radio/framing/stream.h"
#include "radio/symbols/view.h"

/* Slips of up to half this many symbols are expected; longer ones are searched for. */
enum { LOCK_OFFSETS = 64 };

/* How often the link has slipped by each amount, without and with a flip, in so many cells. */
typedef struct link_habits {
    float cells, changes;
    float by_kind[2][LOCK_OFFSETS];
} link_habits;

/* A cell that is known to lie at a symbol, and what is known of the stream's framing bits. */
typedef struct stream_lock {
    symbol_view view;
    uint32_t cell_kind, cell_bits;
    int64_t cell, symbol;
    int polarity;
    int64_t first_symbol, end_symbol; /* those outside are spoken for */
    float trust;                      /* the correlation that is expected of a framing bit */
    link_habits habits;
    float usual_stretch; /* cells between changes, as assumed before there are habits */
    uint8_t marks[STREAM_FRAME_CELLS];
    bool knows_clock, knows_lead; /* without the first, `cell` is right only within its frame */
    uint8_t lead[STREAM_LEAD_BITS];
} stream_lock;

/* +1 or -1 for the mark and the signal of a cell; 0 for what is not known. */
typedef struct cell_pilots {
    int mark, signal;
} cell_pilots;

cell_pilots lock_pilots(const stream_lock *lock, int64_t cell);
/* The same times the signs that were heard, supposing the cell to lie at this symbol. */
cell_pilots lock_agreement(const stream_lock *lock, int64_t cell, int64_t symbol, int polarity);
/* A little less than the correlation that was seen, and never that of a perfect channel. */
float lock_trust_for(float correlation);

typedef struct cell_fix {
    int64_t symbol; /* the cell's first */
    int polarity;
    bool is_held; /* false where the stream is lost */
} cell_fix;

/* The symbols that were gained between two cells of one run. */
static inline int64_t lock_slip(const stream_lock *lock, const cell_fix *from, const cell_fix *to)
{
    return to->symbol - from->symbol - (to - from) * (int64_t)lock->cell_bits;
}

/* Consecutive cells. */
typedef struct cell_run {
    int64_t first_cell;
    const cell_fix *fixes;
    size_t count;
} cell_run;

#endif
