/* A picture's shape, and its samples in memory. */
#ifndef CODEC_HEADER_PICTURE_H
#define CODEC_HEADER_PICTURE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* What the leading components mean. Any others are plain bands, but for alpha, which is last. */
typedef enum codec_colour { COLOUR_GREY, COLOUR_RGB, COLOUR_CMYK, COLOUR_BANDS } codec_colour;

typedef struct codec_format {
    uint32_t width, height;
    uint32_t components, depth;
    codec_colour colour;
    bool has_alpha;
    /* Samples are always held unsigned: signed ones are offset by half their range. */
    bool is_signed;
} codec_format;

/* Rows of interleaved components: uint8_t up to 8 bits deep, else uint16_t. */
typedef struct codec_picture {
    codec_format format;
    void *samples;
    size_t stride; /* bytes from one row to the next; 0 for rows without padding */
} codec_picture;

static inline uint64_t picture_sample_count(const codec_format *format)
{
    return (uint64_t)format->width * format->height * format->components;
}

/* The same picture, with samples that start at this pixel. */
static inline codec_picture picture_from(const codec_picture *picture, size_t x, size_t y)
{
    const size_t pixel = (size_t)picture->format.components * (picture->format.depth <= 8 ? 1 : 2);
    const size_t stride = picture->stride != 0 ? picture->stride : pixel * picture->format.width;
    return (codec_picture){picture->format, (uint8_t *)picture->samples + y * stride + x * pixel,
                           picture->stride};
}

/* `index` stays within the first row, unless the rows have no padding. */
static inline uint32_t picture_sample(const codec_picture *picture, size_t index)
{
    return picture->format.depth <= 8 ? ((const uint8_t *)picture->samples)[index]
                                      : ((const uint16_t *)picture->samples)[index];
}

#endif
