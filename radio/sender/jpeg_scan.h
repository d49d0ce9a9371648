/* The blocks of a JPEG's scan: Huffman codes to samples (ITU-T T.81, annexes A and F). */
#ifndef RADIO_SENDER_JPEG_SCAN_H
#define RADIO_SENDER_JPEG_SCAN_H

#include "radio/sender/jpeg_frame.h"

enum { JPEG_QUICK_BITS = 6, JPEG_MID_LEVEL = 128 };

/* By the next bits: a short code's length in the high byte and its symbol in the low, or 0. */
typedef uint16_t jpeg_quick_codes[1 << JPEG_QUICK_BITS];

/* A copy of it goes on from the same place. */
typedef struct jpeg_scan {
    const jpeg_frame *frame;
    const jpeg_scan_header *header;
    jpeg_quick_codes *quick; /* for the AC of each component */
    const uint8_t *next;
    uint32_t bits; /* the next in the MSB */
    int32_t count; /* of those; negative once more were taken than there are */
    int32_t levels[JPEG_MAX_COMPONENTS]; /* the last DC of each */
    uint32_t units_left, restarts;
    bool is_lost; /* until the next restart marker */
    bool is_damaged;
} jpeg_scan;

void jpeg_scan_start(jpeg_scan *scan, const jpeg_frame *frame, size_t number,
                     jpeg_quick_codes *quick);
/* Before each unit of blocks. */
void jpeg_scan_unit(jpeg_scan *scan);
/* A block that cannot be read comes out grey. Without `samples`, it is only passed over. */
void jpeg_scan_block(jpeg_scan *scan, uint32_t component, uint8_t *samples, size_t stride);
/* After the last block: whether all were read, and a marker or nothing follows. */
bool jpeg_scan_is_whole(const jpeg_scan *scan);

#endif
