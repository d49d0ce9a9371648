/* How a TIFF directory stores its samples, and reading them through strips, tiles and planes. */
#ifndef IMAGEIO_TIFF_RASTER_H
#define IMAGEIO_TIFF_RASTER_H

#include "imageio/source/raster.h"
#include "imageio/tiff/stream.h"

typedef struct tiff_layout {
    TIFF *tiff;
    tiff_stream *stream;
    uint32_t width, height;
    uint32_t samples, bits;
    bool is_planar;
    /* libtiff converts logarithmic samples and the like itself, to 8-bit RGB. */
    bool is_converted;
    uint32_t subsampling[2];
    uint32_t slice;  /* of a stack or a volume */
    uint64_t sparse; /* the bits of the samples in a block that the file leaves out */
} tiff_layout;

/* Fills the first samples of each pixel of `raster` from the current directory. */
bool tiff_read_samples(const tiff_layout *layout, const source_raster *raster, jscc_error *error);

#endif
