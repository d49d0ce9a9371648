/* The stages of the search for streams. A lock is what is known of a stream, and where its cells
 * lie. */
#ifndef RADIO_FORMS_STREAM_LOCK_H
#define RADIO_FORMS_STREAM_LOCK_H

#include "codec/base/error.h"
#include "radio/evidence/track.h"
#include "radio/framing/stream.h"
#include "radio/symbols/gain.h"
#include "radio/symbols/row.h"

/* Slips of up to half this many symbols are expected; longer ones are searched for. */
enum { LOCK_OFFSETS = 64 };

/* How often the link has slipped by each amount, without and with a flip, in so many cells. */
typedef struct slip_counts {
    float cells, changes;
    float by_kind[2][LOCK_OFFSETS];
} slip_counts;

/* A cell that is known to lie at a symbol, and what is known of the stream's framing bits. */
typedef struct stream_lock {
    symbol_view view;
    uint32_t cell_kind, cell_bits;
    int64_t cell, symbol;
    int polarity;
    int64_t first_symbol, end_symbol; /* those outside belong to other runs */
    float trust;                      /* the correlation that is expected of a framing bit */
    slip_counts slips;
    float usual_stretch; /* cells between changes, as assumed before any are counted */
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

/* From a run that is not empty: how the link slips and flips, and how many errors it makes. */
void lock_count_slips(stream_lock *lock, cell_run run);
void lock_learn_trust(stream_lock *lock, cell_run run);

typedef struct path_finder path_finder;

/* ---- marks.c ---- */

typedef struct mark_hit {
    int64_t place; /* of the first mark, in the row */
    uint32_t cell_kind;
    uint32_t first_cell, cells; /* the first counted within its frame */
    bool flips;                 /* it shows only in how each mark differs from the next */
} mark_hit;

typedef enum mark_effort {
    MARKS_STEADY,
    /* For a link that never holds still: marks of changing polarity, and chains of very short
       faultless runs in the middle of the row. */
    MARKS_UNSTEADY
} mark_effort;

typedef LIST_OF(mark_hit) hit_list;

/* In the order of their places. */
hit_list marks_find(const symbol_row *row, mark_effort effort);

/* ---- clock.c ---- */

typedef enum clock_result {
    CLOCK_LOCKED,
    CLOCK_TAKEN, /* the marks lie before `first_symbol` */
    CLOCK_FAILED
} clock_result;

/* From a few marks to a lock that knows its place in the stream. Unless it `is_thorough`, it tries
 * only the first few thousand frame numbers. */
clock_result clock_lock(path_finder *finder, const symbol_row *row, const mark_hit *hit,
                        int64_t first_symbol, bool is_thorough, stream_lock *lock);

/* ---- path.c ---- */

enum { PATH_MAX_CELLS = 1 << 15 }; /* to each side */

/* Release it with free(). */
path_finder *path_new(void);
/* Goes both ways from the lock until the stream is lost for good, by at most `reach` cells. The
 * lock learns from that. The run lasts until the next call. */
cell_run path_follow(path_finder *finder, stream_lock *lock, int64_t reach);
/* In nats: what a cell's framing bits tell on average. */
float path_information(const stream_lock *lock);

/* ---- read_cells.c ---- */

/* Measures the gain of each cell, and levels the lock's view. The other two need that. */
void cells_measure(gain_meter *meter, stream_lock *lock, cell_run run);
/* Adds what the run tells of each bit of the lead, in nats. */
void cells_add_lead(const gain_meter *meter, const stream_lock *lock, cell_run run,
                    float lead[STREAM_LEAD_BITS]);
/* Appends the cells that the row owns, and counts their slips and flips. */
void cells_keep(const gain_meter *meter, const stream_lock *lock, cell_run run, track *target);

/* ---- lead.c ---- */

/* From its bits in nats. */
jscc_status lead_decode(const float llrs[STREAM_LEAD_BITS], stream_lead *lead);

/* ---- probe.c ---- */

enum { PROBE_CELLS = 48 };

/* Tries every cell near the lock's on the PROBE_CELLS cells' worth of symbols from `first` on, and
 * moves the lock, which has to know the lead, into them if one fits. */
bool probe_lock(stream_lock *lock, int64_t first);

#endif
