/* The frames that a link delivered, end to end and without what separated them. */
#ifndef RADIO_LINK_FRAMES_H
#define RADIO_LINK_FRAMES_H

#include "format/base/buffer.h"
#include "format/base/list.h"
#include "radio/link/ax25.h"
#include "radio/link/instant.h"

/* The ways in which a capture holds what was on the air. */
typedef enum air_format {
    AIR_ANY,
    AIR_BITS,
    AIR_UNPACKED,
    AIR_INT8,
    AIR_INT16,
    AIR_FLOAT32,
    AIR_FLOAT64,
    AIR_PACKETS,
    AIR_KISS,
    AIR_HEX,
    AIR_BASE64,
    AIR_WAV,
    AIR_FORMATS
} air_format;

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

/* Starts as {0}. `bytes.failed` says that memory ran out for any part. */
typedef struct frame_list {
    air_format format;
    buffer bytes;
    LIST_OF(link_frame) frames;
    LIST_OF(frame_origin) origins;
} frame_list;

#define SCOPED_FRAMES RELEASED_BY(frames_release) frame_list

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

/* ---- kiss.c ---- */

enum {
    KISS_END = 0xC0,
    KISS_ESCAPE = 0xDB,
    KISS_ESCAPED_END = 0xDC,
    KISS_ESCAPED_ESCAPE = 0xDD,
    KISS_DATA = 0x00,
    KISS_TIMESTAMP = 0x09
};

/* Fills an empty list with the KISS frames in the bytes of other frames, without their command
 * bytes. Each has the time of the last timestamp frame before it. There are none unless the bytes
 * look like KISS. */
void kiss_read_frames(const frame_list *outer, frame_list *list);

/* ---- writer.c ---- */

void write_symbols(buffer *out, air_format format, const uint8_t *bits, size_t size);
void write_packet(buffer *out, air_format format, const uint8_t *packet, size_t size);

#endif
