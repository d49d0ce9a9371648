/* All that a receiver has placed and not handed out yet. */
#ifndef RADIO_RECEIVE_STATE_STORE_H
#define RADIO_RECEIVE_STATE_STORE_H

#include "codec/base/maths.h"
#include "format/base/buffer.h"
#include "radio/framing/stream.h"
#include "radio/link/frames.h"
#include "radio/options.h"

#include <math.h>

enum {
    SOFT_PER_NAT = 8, /* of every soft value */
    WEIGHT_OF_CLEAN = 12 * SOFT_PER_NAT,
    DECODING_WORK = 1000, /* for each bit of a header or a lead */
    PIECE_MAX_COUNT = 1 << 15,
    STORE_MAX_TRACKS = 1 << 14,
    STORE_MAX_ORPHANS = 256,
    STORE_MAX_STATIONS = 256 /* that are told apart in one transmission of one capture */
};

typedef enum piece_kind {
    PIECE_STREAM,
    PIECE_CLEAN, /* a packet that passed its check */
    PIECE_DAMAGED,
    /* A packet that slipped, in the alignments of its start, of its end, and of a part between. The
       last is also for one whose framing was not seen. */
    PIECE_HEAD,
    PIECE_TAIL,
    PIECE_MIDDLE,
    /* What those alignments say together before any bit is known. It serves the header alone. */
    PIECE_BLEND,
    PIECE_KINDS
} piece_kind;

/* Consecutive positions of the payload, with the whitening taken off. */
typedef struct piece {
    uint32_t first, count;
    size_t start; /* in the track's soft values */
    piece_kind kind;
} piece;

typedef struct track_tally {
    size_t pieces, positions;
    uint64_t slips, flips;
} track_tally;

/* One transmission as one station heard it in one capture. An orphan is a stretch of stream whose
 * lead did not decode. A track that has no pieces is kept for its header. */
typedef struct track {
    size_t capture;
    air_format format;
    air_framing framing;
    uint64_t label;  /* packed */
    uint64_t doubts; /* its bits that may be wrong */
    bool is_orphan;
    bool is_guess;                /* so few packets that they may be noise */
    bool is_sliced;               /* from hard decisions */
    float lead[STREAM_LEAD_BITS]; /* an orphan's, in nats */

    buffer pieces, soft;
    uint64_t slips, flips;
    frame_origin origin; /* of its earliest frame */

    buffer header; /* packed; empty until it is known */
    uint64_t identity;
    uint64_t bits_tried[2]; /* of the header at its last decode: with this label, and with any */
    jscc_status refusal;    /* of a header that decoded but cannot be used */
    jscc_error refusal_cause;

    track_tally saved;
    size_t positions_shown;
} track;

typedef struct track_store {
    track *tracks[STORE_MAX_TRACKS]; /* in the order in which they were first heard */
    size_t count;
    int64_t work_left; /* for the dearer ways to a header, as in air_window */
    bool failed;       /* memory ran out */
} track_store;

/* Each gives NULL where there is no room or memory. A track is made where there is none yet. */
track *store_add(track_store *store);
track *store_track(track_store *store, size_t capture, const frame_origin *origin,
                   air_framing framing, uint64_t label);
track *store_orphan(track_store *store, size_t capture, const frame_origin *origin,
                    uint32_t cell_kind, const float lead[STREAM_LEAD_BITS]);
void store_remove(track_store *store, size_t index);
size_t store_orphan_count(const track_store *store);

/* Takes soft values as they were on the air. Neighbouring cells of a stream join into one piece. */
void store_append(track_store *store, track *target, piece added, const int8_t *soft);

/* Restoring forgets the pieces that came since saving. */
void store_save(track_store *store);
void store_restore(track_store *store);

/* Lets go of the pieces and keeps the header. */
void track_empty(track *target);
/* Whether both have one label and one framing. */
bool track_is_like(const track *a, const track *b);
/* Whether they are also from one capture and station, as the orphans that it gave come to be. */
bool track_is_twin(const track *a, const track *b);

static inline int8_t soft_value(float value)
{
    return (int8_t)maths_clamp((int64_t)(value + copysignf(0.5F, value)), -INT8_MAX, INT8_MAX);
}

static inline size_t track_piece_count(const track *source)
{
    return BUFFER_COUNT(&source->pieces, piece);
}

static inline piece *track_pieces(const track *source)
{
    return BUFFER_ITEMS(&source->pieces, piece);
}

#endif
