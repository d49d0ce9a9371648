/* A JPEG as rows of grey, or of red, green and blue. It keeps one row of blocks of each component,
 * so units that are several blocks high are read as many times. */
#ifndef RADIO_SENDER_JPEG_ROWS_H
#define RADIO_SENDER_JPEG_ROWS_H

#include "codec/base/carve.h"
#include "radio/sender/jpeg_scan.h"

typedef struct jpeg_rows {
    const jpeg_frame *frame;
    jpeg_scan scans[JPEG_MAX_COMPONENTS]; /* each at the start of its present row of units */
    jpeg_quick_codes quick[JPEG_MAX_COMPONENTS];
    /* Each starts with the last row of the strip before, which subsampled colours still need. */
    uint8_t *strips[JPEG_MAX_COMPONENTS];
    size_t stride;
    uint32_t y, strips_read;
    bool is_damaged; /* or cut; it is final after the last row */
} jpeg_rows;

/* For any JPEG of this width. */
jpeg_rows *jpeg_rows_carve(uint32_t width, memory_carver *memory);
/* The frame has to last. */
void jpeg_rows_start(jpeg_rows *rows, const jpeg_frame *frame);
void jpeg_rows_next(jpeg_rows *rows, uint8_t *row);

#endif
