/* A JPEG as rows of grey, or of red, green and blue. It keeps one strip of blocks at a time. */
#ifndef RADIO_SENDER_JPEG_ROWS_H
#define RADIO_SENDER_JPEG_ROWS_H

#include "codec/base/carve.h"
#include "radio/sender/jpeg_scan.h"

typedef struct jpeg_rows {
    jpeg_frame frame;
    jpeg_scan scan;
    /* Each starts with the last row of the strip before, which subsampled colours still need. */
    uint8_t *strips[JPEG_MAX_COMPONENTS];
    size_t stride;
    uint32_t y, rows_read;
} jpeg_rows;

/* For any JPEG of this width. */
jpeg_rows *jpeg_rows_carve(uint32_t width, memory_carver *memory);
void jpeg_rows_start(jpeg_rows *rows, const jpeg_frame *frame);
void jpeg_rows_next(jpeg_rows *rows, uint8_t *row);

#endif
