/* Takes a window apart into the frames that may hold packets. */
#ifndef FORMAT_AIR_RECEIVE_FRAMES_H
#define FORMAT_AIR_RECEIVE_FRAMES_H

#include "format/air/receive/store.h"
#include "format/air/receive/window.h"

typedef struct frame {
    size_t start, end; /* in the list's bytes */
    size_t address;    /* in the window */
    frame_origin origin;
} frame;

/* Starts as {0}. Packets end to end make a single frame. */
typedef struct frame_list {
    air_format format;
    buffer bytes, frames;
} frame_list;

/* `format` is one of packets. False if memory runs out. */
bool frames_read(const air_window *window, air_format format, frame_list *list);
void frames_release(frame_list *list);

/* For the readers of each format: the bytes that were appended from `added->start` on become a
 * frame, unless they are too few to hold a packet. */
void frames_close(frame_list *list, frame *added);
void frames_read_hex(const air_window *window, frame_list *list);

static inline size_t frames_count(const frame_list *list)
{
    return list->frames.size / sizeof(frame);
}

static inline const frame *frames_at(const frame_list *list, size_t index)
{
    return (const frame *)(const void *)list->frames.bytes + index;
}

#endif
