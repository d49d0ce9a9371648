/* The frames that a link delivered, end to end and without what separated them. */
#ifndef RADIO_LINK_FRAMES_H
#define RADIO_LINK_FRAMES_H

#include "radio/receive/state/store.h"
#include "radio/receive/state/window.h"

typedef struct link_frame {
    uint32_t start, end;           /* in the list's bytes */
    uint32_t address, end_address; /* in the window */
    uint32_t origin;               /* counted from 1; 0 where nothing is known */
} link_frame;

/* Starts as {0}. */
typedef struct frame_list {
    air_format format;
    buffer bytes, frames, origins;
} frame_list;

/* The bytes that were appended since the last frame become one. `origin` may be NULL. */
void frames_close(frame_list *list, size_t address, size_t end_address, const frame_origin *origin);
void frames_release(frame_list *list);

/* Each of these fills an empty list. */

/* All of the window as one frame. */
void frames_read_raw(const air_window *window, frame_list *list);
/* The KISS frames in the bytes of other frames, without their command bytes. There are none unless
 * the bytes look like KISS. */
void frames_read_kiss(const frame_list *outer, frame_list *list);
/* Records of one length that show by a constant part, and that start with it. */
void frames_read_records(const frame_list *outer, frame_list *list);

/* The frame that holds this byte of a list that is not empty, or else the nearest. */
const link_frame *frames_find(const frame_list *list, int64_t offset);
/* Where that byte lies in the window. */
size_t frames_address(const frame_list *list, int64_t offset);
frame_origin frames_origin(const frame_list *list, const link_frame *item);

static inline bool frames_failed(const frame_list *list)
{
    return list->bytes.failed || list->frames.failed || list->origins.failed;
}

static inline size_t frames_count(const frame_list *list)
{
    return BUFFER_COUNT(&list->frames, link_frame);
}

static inline const link_frame *frames_at(const frame_list *list, size_t index)
{
    return BUFFER_ITEMS(&list->frames, const link_frame) + index;
}

#endif
