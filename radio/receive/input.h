/* The capture that is being read, as far as it has not become tracks yet. */
#ifndef RADIO_RECEIVE_INPUT_H
#define RADIO_RECEIVE_INPUT_H

#include "radio/detect/detect.h"
#include "radio/detect/recording.h"
#include "radio/receive/store.h"

typedef enum input_kind {
    INPUT_BYTES,  /* of any format, which has to be detected */
    INPUT_FRAMES, /* as a link delivered them */
    INPUT_LLRS,   /* floats */
    INPUT_SOUND   /* floats, at `sound_rate` */
} input_kind;

typedef struct capture_input {
    size_t capture;
    air_format format;
    uint32_t packet_size;
    input_kind kind;
    frame_list pending; /* only bytes, unless they are frames */
    size_t own_start;   /* what lies before it is only context */
    bool has_begun;     /* the head of the capture has gone */
    log_dialect dialect;

    uint32_t sample_rate; /* of bytes that are bare sound; else 0 */
    uint32_t sound_rate;
    bool is_sound;
    recording sound;

    /* A peek adds tracks to the end of the store, which last until their input is read for good.
     * Those up to `drafted_end` need not be found again by the next. */
    size_t settled_tracks, drafted_tracks;
    size_t drafted_end, peeked_end, peek_context;
    bool has_drafts;
} capture_input;

/* Each of these sets the store's `is_out_of_memory` where it fails. */

/* Takes as many of the bytes as its window has room for, and returns how many. `origin` is for a
 * frame, or a part of one. */
size_t input_add(capture_input *input, evidence_store *store, const void *bytes, size_t size,
                 const frame_origin *origin);

bool input_is_full(const capture_input *input);
/* Reads a full window for good, or at the end all that is pending. */
void input_settle(capture_input *input, evidence_store *store, bool is_end);
void input_peek(capture_input *input, evidence_store *store);
/* Has to come before any other change to the store's tracks. */
void input_drop_drafts(capture_input *input, evidence_store *store);

#endif
