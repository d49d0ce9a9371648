/* The samples of a file as it stores them, but upright and interleaved. */
#ifndef IMAGEIO_SOURCE_RASTER_H
#define IMAGEIO_SOURCE_RASTER_H

#include "format/base/scoped.h"
#include "imageio/source/form.h"

typedef struct source_raster {
    uint32_t width, height;
    source_form form;
    uint32_t orientation; /* of the file's rows, from 1 to 8 as in TIFF and EXIF */
    void *samples;        /* their bits, each in the smallest unsigned type that holds them */
} source_raster;

/* Makes room for zeroed samples of `raster->form`, within the limits of `settings`. The sides are
 * the file's, before its orientation is applied. */
bool source_raster_allocate(source_raster *raster, uint32_t width, uint32_t height,
                            uint32_t orientation, const jscc_settings *settings, jscc_error *error);
/* Gives one without samples yet, whose orientation was 1, another. */
void source_raster_turn(source_raster *raster, uint32_t orientation);
/* Frees the samples and the palette. */
void source_raster_release(source_raster *raster);
#define SCOPED_RASTER RELEASED_BY(source_raster_release) source_raster
/* The index of the first sample of the pixel that the file has at this place. */
size_t source_raster_place(const source_raster *raster, uint32_t x, uint32_t y);

/* A blank picture with the components, depth, colour, alpha and sign of `shape`. */
bool source_new_picture(uint32_t width, uint32_t height, const jscc_picture *shape,
                        const jscc_settings *settings, jscc_picture **picture, jscc_error *error);

static inline size_t source_raster_count(const source_raster *raster)
{
    return (size_t)raster->width * raster->height * raster->form.samples;
}

static inline size_t source_raster_unit(const source_raster *raster)
{
    const uint32_t bits = raster->form.bits;
    if (bits <= 16) {
        return bits <= 8 ? 1 : 2;
    }
    return bits <= 32 ? 4 : 8;
}

static inline uint64_t source_raster_get(const source_raster *raster, size_t index)
{
    switch (source_raster_unit(raster)) {
    case 1:
        return ((const uint8_t *)raster->samples)[index];
    case 2:
        return ((const uint16_t *)raster->samples)[index];
    case 4:
        return ((const uint32_t *)raster->samples)[index];
    default:
        return ((const uint64_t *)raster->samples)[index];
    }
}

static inline void source_raster_set(const source_raster *raster, size_t index, uint64_t bits)
{
    switch (source_raster_unit(raster)) {
    case 1:
        ((uint8_t *)raster->samples)[index] = (uint8_t)bits;
        break;
    case 2:
        ((uint16_t *)raster->samples)[index] = (uint16_t)bits;
        break;
    case 4:
        ((uint32_t *)raster->samples)[index] = (uint32_t)bits;
        break;
    default:
        ((uint64_t *)raster->samples)[index] = bits;
    }
}

#endif
