/* All that a receiver has found and not handed out yet. */
#ifndef RADIO_RECEIVE_STORE_H
#define RADIO_RECEIVE_STORE_H

#include "format/file/reception.h"
#include "format/settings/settings.h"
#include "radio/detect/diagnose.h"
#include "radio/evidence/track.h"

/* A header that has decoded, or that the caller has named. */
typedef struct known_picture {
    uint64_t identity;
    bool is_refused;  /* by the settings, or for its version */
    bool is_examined; /* the tracks have been held against it */
    bool may_have_grown;
    size_t positions_shown;
    bool has_evidence; /* as of the last tidying */
    uint32_t header_size;
    uint8_t header[]; /* packed */
} known_picture;

typedef struct label_start {
    uint64_t label;
    instant time;
} label_start;

/* What is kept of each capture, and of each scrap that an earlier receiver had left over. */
typedef struct capture_record {
    const char *notes[NOTE_KINDS]; /* as given; they lie in `text` */
    char *text;
    instant now;                 /* by the caller's clock, if it has told the time */
    LIST_OF(label_start) starts; /* when each label was first heard by that clock */
    bool is_scrap, gave_picture;
    diagnosis appearance; /* should it give none */
    jscc_status trouble;
    jscc_error trouble_cause;
} capture_record;

typedef struct evidence_store {
    jscc_settings settings;
    track_list tracks;                 /* in the order of hearing */
    LIST_OF(known_picture *) pictures; /* in the order of finding */
    LIST_OF(capture_record) captures;
    uint64_t serial;
    /* For the slower ways to a header, so that no input takes long. In about nanoseconds. */
    int64_t work_left;
    bool is_out_of_memory;
} evidence_store;

void store_release(evidence_store *store);

/* Each of these sets `is_out_of_memory` where it fails. */

/* `notes` has one for each kind. Returns the capture's number. */
size_t store_add_capture(evidence_store *store, const char *const *notes);
/* Takes over the tracks of one stretch of input. */
void store_add_tracks(evidence_store *store, size_t capture, track_list *tracks);
/* Unless it has this header already. */
void store_add_picture(evidence_store *store, const uint8_t *header, uint32_t size);

/* Removes the segments whose LLRs are NULL, with any track that has no other, and the oldest
 * pictures that have no evidence. */
void store_tidy(evidence_store *store);

size_t track_memory(const track *source);
size_t store_memory(const evidence_store *store);

/* ---- reception.c ---- */

/* An order of the tracks with labels, in which only those of one transmission are equal. */
int compare_transmissions(const track *a, const track *b);
/* By picture, then by reception, then by position. */
void receptions_sort(segment_list *segments);

typedef bool segment_likeness(const segment *a, const segment *b);
segment_likeness have_same_picture, have_same_reception, have_same_transmission, have_same_track;

/* The segments from number `first` on that are like it. */
segment_list segments_like(segment_list all, size_t first, segment_likeness *are_alike);

/* Whether a segment of a sorted list is an exact repeat of the one before it. */
bool is_repeat(segment_list sorted, size_t index);

/* What the tracks of these segments say together, with the rest from the one that came first. It
 * has no segments. */
track tracks_summary(segment_list list);

#endif
