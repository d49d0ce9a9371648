/* A look at the header of the file that an image came from. ImageMagick drops samples that it has
 * no channel for, their sign and maxval, and a WebP's orientation, and leaves no trace in the
 * image. */
#ifndef IMAGEIO_MAGICK_STORED_H
#define IMAGEIO_MAGICK_STORED_H

#include "imageio/magick/convert.h"

/* All zero for a pipe, and for other types than TIFF, PNM and WebP. */
typedef struct magick_stored {
    uint64_t samples, maxval;
    bool is_signed;
    uint32_t orientation;
} magick_stored;

magick_stored magick_stored_samples(const Image *image);

#endif
