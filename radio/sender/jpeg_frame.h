/* The markers of a baseline JPEG, up to its one scan (ITU-T T.81, annex B). */
#ifndef RADIO_SENDER_JPEG_FRAME_H
#define RADIO_SENDER_JPEG_FRAME_H

#include "radio/sender/jscc-sender.h"

enum { JPEG_MAX_COMPONENTS = 3, JPEG_SIDE = 8, JPEG_BLOCK = 64, JPEG_LONGEST_CODE = 16 };
enum { JPEG_MARKER = 0xFF, JPEG_RESTART = 0xD0, JPEG_START = 0xD8, JPEG_END = 0xD9 };

/* Tables stay in the JPEG's own bytes, and are known to lie within them. */
typedef struct jpeg_component {
    uint8_t across, down;     /* its blocks in a unit: 1 to 4 */
    const uint8_t *quantiser; /* 64 values in zigzag order, after a byte with their precision */
    const uint8_t *codes[2];  /* for DC and AC: the counts of each length, then the symbols */
} jpeg_component;

typedef struct jpeg_frame {
    uint32_t width, height, components;
    uint32_t across, down; /* the most of any component */
    uint32_t restart_interval;
    uint32_t turn; /* the EXIF orientation, or 0 */
    bool is_rgb;   /* and not YCbCr */
    jpeg_component component[JPEG_MAX_COMPONENTS];
    const uint8_t *scan, *end;
} jpeg_frame;

jscc_sender_status jpeg_frame_read(jpeg_frame *frame, const uint8_t *bytes, size_t size);

#endif
