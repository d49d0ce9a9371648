/* All that a receiver has found and not handed out yet. */
#ifndef RADIO_RECEIVE_STORE_H
#define RADIO_RECEIVE_STORE_H

#include "format/file/reception.h"
#include "format/settings/settings.h"
#include "radio/detect/diagnose.h"
#include "radio/evidence/track.h"

/* A header that has decoded, or that the caller has named. */
typedef struct known_picture {
    buffer header; /* packed */
    uint64_t identity;
    bool is_refused;  /* by the settings, or for its version */
    bool is_examined; /* the tracks have been held against it */
    bool may_have_grown;
    size_t positions_shown;
    bool has_evidence; /* as of the last tidying */
} known_picture;

/* What is kept of each capture, and of each scrap that an earlier receiver had left over. */
typedef struct capture_record {
    buffer notes[NOTE_KINDS]; /* as given, each with its zero byte */
    instant now;              /* by the caller's clock, if it has told the time */
    buffer starts;            /* when each label was first heard by that clock */
    bool is_scrap, gave_picture;
    diagnosis appearance; /* should it give none */
    jscc_status trouble;
    jscc_error trouble_cause;
} capture_record;

typedef struct evidence_store {
    jscc_settings settings;
    buffer tracks;   /* pointers, in the order of hearing */
    buffer pictures; /* pointers, in the order of finding */
    buffer captures;
    uint64_t serial;
    /* For the dearer ways to a header, so that no input takes long. In about nanoseconds. */
    int64_t work_left;
    bool is_out_of_memory;
} evidence_store;

void store_release(evidence_store *store);

/* Each of these sets `is_out_of_memory` where it fails. */

/* `notes` has one for each kind. Returns the capture's number. */
size_t store_add_capture(evidence_store *store, const char *const *notes);
/* Takes over the tracks of one stretch of input, and releases their list. */
void store_add_tracks(evidence_store *store, size_t capture, buffer *tracks);
/* Gives the one that it has with this header, if any. */
known_picture *store_add_picture(evidence_store *store, const uint8_t *header, size_t size);

/* Lets go of a segment's LLRs. Tidying then removes it, with any track that has no other, and the
 * oldest pictures that have no evidence. */
void store_spend(segment *used);
void store_tidy(evidence_store *store);

size_t track_memory(const track *source);
size_t store_memory(const evidence_store *store);

static inline capture_record *store_capture(const evidence_store *store, size_t index)
{
    return BUFFER_ITEMS(&store->captures, capture_record) + index;
}

static inline size_t store_capture_count(const evidence_store *store)
{
    return BUFFER_COUNT(&store->captures, capture_record);
}

/* Empty where none was given. */
static inline const char *capture_note(const capture_record *capture, note_kind kind)
{
    return capture->notes[kind].size != 0 ? (const char *)capture->notes[kind].bytes : "";
}

static inline known_picture *store_picture(const evidence_store *store, size_t index)
{
    return BUFFER_ITEMS(&store->pictures, known_picture *)[index];
}

static inline size_t store_picture_count(const evidence_store *store)
{
    return BUFFER_COUNT(&store->pictures, known_picture *);
}

/* Some segments of the store, which stay there. */
typedef struct segment_list {
    segment **items;
    size_t count;
} segment_list;

/* Of a buffer of pointers. */
static inline segment_list segment_list_of(const buffer *pointers)
{
    return (segment_list){BUFFER_ITEMS(pointers, segment *), BUFFER_COUNT(pointers, segment *)};
}

static inline void segment_list_add(buffer *pointers, segment *item)
{
    buffer_append(pointers, &item, sizeof(segment *));
}

/* An order of the tracks with labels, in which only those of one transmission are equal. */
int compare_transmissions(const track *a, const track *b);

#endif
