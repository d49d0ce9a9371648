/* The markers of a baseline JPEG, up to its last scan (ITU-T T.81, annex B). */
#ifndef RADIO_SENDER_JPEG_FRAME_H
#define RADIO_SENDER_JPEG_FRAME_H

#include "radio/sender/jscc-sender.h"

enum { JPEG_MAX_COMPONENTS = 3, JPEG_SIDE = 8, JPEG_BLOCK = 64, JPEG_LONGEST_CODE = 16 };
enum { JPEG_MARKER = 0xFF, JPEG_RESTART = 0xD0, JPEG_START = 0xD8, JPEG_END = 0xD9 };

/* Tables stay in the JPEG's own bytes, and are known to lie within them. */
typedef struct jpeg_component {
    uint8_t across, down;     /* its blocks in a unit of its scan: 1 to 4 */
    uint8_t width, height;    /* the pixels that one of its samples covers: 1 to 4 */
    const uint8_t *quantiser; /* 64 values in zigzag order, after a byte with their precision */
    const uint8_t *codes[2];  /* for DC and AC: the counts of each length, then the symbols */
} jpeg_component;

/* Each component is in one scan, alone or taking turns with others. */
typedef struct jpeg_scan_header {
    const uint8_t *data;
    uint16_t restart_interval;
    uint8_t count, members[JPEG_MAX_COMPONENTS];
} jpeg_scan_header;

typedef struct jpeg_frame {
    uint32_t width, height;
    uint8_t components, scans;
    uint8_t turn; /* the EXIF orientation, or 0 */
    bool is_rgb;  /* and not YCbCr */
    bool is_cut;  /* before its last scan */
    jpeg_component component[JPEG_MAX_COMPONENTS];
    jpeg_scan_header scan[JPEG_MAX_COMPONENTS];
    const uint8_t *end;
} jpeg_frame;

jscc_sender_status jpeg_frame_read(jpeg_frame *frame, const uint8_t *bytes, size_t size);

#endif
