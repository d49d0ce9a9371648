/* Makes the file of one picture from all its tracks. */
#ifndef RADIO_RECEIVE_ASSEMBLE_H
#define RADIO_RECEIVE_ASSEMBLE_H

#include "radio/detect/diagnose.h"
#include "radio/receive/state/store.h"

/* What a receiver keeps of each capture. */
typedef struct capture_record {
    buffer notes[NOTE_KINDS]; /* as given, each with its zero byte */
    uint64_t size;
    bool is_scrap; /* what an earlier receiver had left over */
    bool gave_picture;
    diagnosis appearance; /* what it looks like, should it give none */
    jscc_status trouble;
    jscc_error trouble_cause;
} capture_record;

/* Whether a track has evidence for the picture with this identity. */
bool assemble_takes(const track *candidate, uint64_t identity);

/* The picture is that of track `first`, and no earlier track has evidence for it. */
jscc_status assemble_picture(const track_store *store, size_t first, const capture_record *captures,
                             const jscc_settings *settings, jscc_file **file, jscc_arrival *arrival,
                             jscc_error *error);

#endif
