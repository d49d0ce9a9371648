/* A picture's pixels as PNG stores them. Every writer of PNG uses these, with or without libpng. */
#ifndef IMAGEIO_PNG_SCANLINES_H
#define IMAGEIO_PNG_SCANLINES_H

#include "format/base/buffer.h"

#include <jscc.h>

typedef struct scanline_shape {
    uint32_t channels, bits, colour_type;
    size_t size; /* in bytes, without the filter's */
} scanline_shape;

scanline_shape scanline_shape_of(const jscc_picture *picture);
void scanline_fill(const jscc_picture *picture, size_t y, uint8_t *row);
/* All of them, filtered: what IDAT holds before it is compressed. */
buffer scanlines_filtered(const jscc_picture *picture);

#endif
