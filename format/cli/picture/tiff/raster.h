/* How a TIFF page stores its samples, and a walk over them that hides strips, tiles and planes. */
#ifndef CLI_PICTURE_TIFF_RASTER_H
#define CLI_PICTURE_TIFF_RASTER_H

#include "format/cli/picture/tiff/stream.h"

typedef struct tiff_raster {
    TIFF *tiff;
    const tiff_stream *stream;
    uint32_t width, height;
    uint16_t samples, bits, format, photometric, orientation;
    bool is_planar;
    /* libtiff converts subsampled YCbCr and the like itself: the fields then say 8-bit RGB. */
    bool is_converted;
    uint32_t colour_samples;
    uint32_t alpha; /* its index among the samples, or `samples` */
    bool is_premultiplied;
} tiff_raster;

/* Adjacent pixels of one row, with `sample_count` of their samples from `first_sample` on. */
typedef struct tiff_run {
    uint32_t x, y, length;
    uint32_t first_sample, sample_count;
    const uint8_t *bytes;
} tiff_run;

typedef void (*tiff_visitor)(void *user, const tiff_run *run);

/* Describes the current page, and refuses what cannot be read. */
bool tiff_raster_open(TIFF *tiff, const tiff_stream *stream, tiff_raster *raster,
                      jscc_error *error);
bool tiff_raster_walk(const tiff_raster *raster, tiff_visitor visit, void *user, jscc_error *error);

/* A sample of a run, as stored and as the number that this stands for. */
uint64_t tiff_sample_bits(const tiff_raster *raster, const tiff_run *run, size_t index);
double tiff_sample_value(const tiff_raster *raster, const tiff_run *run, size_t index);

#endif
