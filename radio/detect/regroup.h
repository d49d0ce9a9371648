/* Links cut a transmission into frames of their own, and put a header and a trailer on each. */
#ifndef RADIO_DETECT_REGROUP_H
#define RADIO_DETECT_REGROUP_H

#include "radio/link/frames.h"
#include "radio/receive/state/store.h"
#include "radio/receive/state/window.h"

/* What a list of frames shows of streams and packets at first sight, in bytes. */
typedef struct frame_survey {
    size_t found, whole; /* the second: of what lies in one piece */
} frame_survey;

frame_survey regroup_survey(air_window *window, const frame_list *list, track_store *store);
/* Fills an empty list with the frames without the link's own bytes, where that brings more into one
 * piece. False where it does not. */
bool regroup_frames(air_window *window, const frame_list *list, track_store *store,
                    frame_list *bare);

#endif
