/* The frames that a link delivered, end to end and without what separated them. */
#ifndef RADIO_LINK_FRAMES_H
#define RADIO_LINK_FRAMES_H

#include "format/base/buffer.h"
#include "radio/link/air_format.h"
#include "radio/link/ax25.h"
#include "radio/link/instant.h"

enum { FRAME_STATION_SIZE = 48 };

/* What a capture says of a frame for certain. {0} says nothing. The texts are UTF-8. */
typedef struct frame_origin {
    instant time;
    char station[FRAME_STATION_SIZE], sender[AX25_CALLSIGN_SIZE];
} frame_origin;

typedef struct link_frame {
    uint32_t start, end;           /* in the list's bytes */
    uint32_t address, end_address; /* in the input */
    uint32_t origin;               /* counted from 1; 0 where nothing is known */
} link_frame;

/* Starts as {0}. */
typedef struct frame_list {
    air_format format;
    buffer bytes, frames, origins;
} frame_list;

/* The bytes that were appended since the last frame become one. `origin` may be NULL. */
void frames_close(frame_list *list, size_t address, size_t end_address, const frame_origin *origin);
/* The same for a frame that was taken from these bytes of `outer`, whose origin it shares. A known
 * time replaces that of the origin. */
void frames_close_inner(frame_list *list, const frame_list *outer, size_t start, size_t end,
                        instant time);
void frames_release(frame_list *list);

/* Fills an empty list with all of the input as one frame. */
void frames_read_raw(const uint8_t *bytes, size_t size, frame_list *list);

/* The frame that holds this byte of a list that is not empty, or else the nearest. */
const link_frame *frames_find(const frame_list *list, int64_t offset);
/* Where that byte lies in the input. */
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
