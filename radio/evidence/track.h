/* What a form has found of a transmission: log-likelihood ratios (LLRs) for positions of its
 * payload. */
#ifndef RADIO_EVIDENCE_TRACK_H
#define RADIO_EVIDENCE_TRACK_H

#include "radio/framing/stream.h"
#include "radio/symbols/row.h"

#include <math.h>

enum {
    LLR_PER_NAT = 8,
    LLR_OF_CHECKED = 12 * LLR_PER_NAT, /* of a bit in a packet that passed its check */
    SEGMENT_MAX_COUNT = 1 << 15
};

/* Scraps store these numbers. */
typedef enum segment_kind {
    SEGMENT_STREAM,
    SEGMENT_CHECKED, /* a packet that passed its check */
    SEGMENT_DAMAGED,
    /* A packet that slipped, in the alignments of its start, of its end, and of a part between. The
       last is also for one whose framing was not seen. */
    SEGMENT_HEAD,
    SEGMENT_TAIL,
    SEGMENT_MIDDLE,
    /* The average of those alignments, which serves until some bits are known. */
    SEGMENT_AVERAGE,
    /* From the voice modem: the values of stored_cell, which serve as LLRs, and then as many
       precisions. */
    SEGMENT_CELLS,
    SEGMENT_KINDS
} segment_kind;

/* Consecutive positions, with the whitening taken off. */
typedef struct segment {
    uint32_t first, count;
    segment_kind kind;
    int8_t *llrs;
    struct track *track;
    struct known_picture *picture; /* NULL until the receiver knows whose it is */
} segment;

typedef LIST_OF(segment) segment_array;
/* Some segments that stay where they are. One that is a part of another list is not released. */
typedef LIST_OF(segment *) segment_list;

/* One transmission as one station heard it in one stretch of input. */
typedef struct track {
    air_framing framing;
    uint64_t label;          /* packed */
    uint64_t uncertain_bits; /* of the label */
    /* For a stream without a label yet: what it tells of the bits of its lead, in nats. */
    float *lead;
    segment_array segments;
    uint64_t slips, flips;
    double snr, tuning_error; /* of sound, in dB and Hz */
    bool is_tentative;        /* so little that it may be noise */
    bool is_sliced;           /* from hard decisions */
    air_format format;
    frame_origin origin; /* with the earliest time */
    byte_range span;     /* of all its units, those in the row's context too */

    /* For the receiver. */
    size_t capture;
    uint64_t serial; /* rises in the order of hearing */
    bool is_examined;
} track;

/* It owns the tracks. */
typedef LIST_OF(track *) track_list;

#define SCOPED_TRACKS RELEASED_BY(tracks_release) track_list

/* Appends a track, which starts at this symbol if there is a row. NULL if the list fails. */
track *track_add(track_list *tracks, const symbol_row *row, int64_t symbol, air_framing framing);
/* Takes a copy of the segment's LLRs, and takes their whitening off if they have it. */
void track_append(track *target, segment added, bool is_whitened);
void track_free(track *old);
/* Moves the tracks of `source` to the end of a list, which fails if memory ran out for any part. */
void tracks_move(track_list *tracks, track_list *source);
/* Frees the tracks of a list from number `first` on. */
void tracks_truncate(track_list *tracks, size_t first);
void tracks_release(track_list *tracks);

/* Keeps the earlier time, and the first sender that is known. */
void origin_join(frame_origin *kept, const frame_origin *heard);

static inline bool track_has_label(const track *source)
{
    return source->lead == NULL;
}

/* Whether it is more than noise could give. */
static inline bool track_proves_itself(const track *source)
{
    return track_has_label(source) && !source->is_tentative;
}

/* Whether only a part of it holds, and it is not known which. */
static inline bool segment_is_partial(const segment *item)
{
    return item->kind >= SEGMENT_HEAD && item->kind <= SEGMENT_MIDDLE;
}

/* The bytes at its `llrs`. */
static inline size_t segment_size(const segment *item)
{
    return (item->kind == SEGMENT_CELLS ? 2 : 1) * (size_t)item->count;
}

/* How many of its positions were heard. Those of sound fill in as it goes on. */
uint32_t segment_heard(const segment *item);

static inline uint64_t segment_end(const segment *item)
{
    return (uint64_t)item->first + item->count;
}

static inline int8_t llr_from_nats(float nats)
{
    const float llr = LLR_PER_NAT * nats;
    const float bounded = llr > INT8_MAX ? INT8_MAX : (llr < -INT8_MAX ? -INT8_MAX : llr);
    return (int8_t)(bounded + copysignf(0.5F, bounded));
}

/* From an LLR to the sign that it leads one to expect, between -1 and 1, and back. */
static inline float llr_mean_sign(float llr)
{
    return tanhf(llr / (2 * LLR_PER_NAT));
}

static inline int8_t llr_from_mean_sign(float sign)
{
    return llr_from_nats(logf((1 + sign) / (1 - sign)));
}

#endif
