/* A picture's samples, whatever their width. */
#ifndef IMAGEIO_SOURCE_SAMPLES_H
#define IMAGEIO_SOURCE_SAMPLES_H

#include <jscc.h>

static inline uint32_t source_sample(const jscc_picture *picture, size_t index)
{
    return picture->depth > 8 ? ((const uint16_t *)picture->samples)[index]
                              : ((const uint8_t *)picture->samples)[index];
}

static inline void source_set_sample(jscc_picture *picture, size_t index, uint32_t value)
{
    if (picture->depth > 8) {
        ((uint16_t *)picture->samples)[index] = (uint16_t)value;
    } else {
        ((uint8_t *)picture->samples)[index] = (uint8_t)value;
    }
}

static inline size_t source_pixel_count(const jscc_picture *picture)
{
    return (size_t)picture->width * picture->height;
}

static inline size_t source_sample_count(const jscc_picture *picture)
{
    return source_pixel_count(picture) * picture->components;
}

static inline uint32_t source_peak(const jscc_picture *picture)
{
    return (1U << picture->depth) - 1;
}

/* From the range 0..`from` to 0..`to`, both at most 65535, rounding to the nearest. */
static inline uint32_t source_rescale(uint32_t value, uint32_t from, uint32_t to)
{
    return (value * to + from / 2) / from;
}

/* How many components carry the colour. Of plain bands, that is the first. */
static inline uint32_t source_colour_components(jscc_colour colour)
{
    if (colour == JSCC_COLOUR_CMYK) {
        return 4;
    }
    return colour == JSCC_COLOUR_RGB ? 3 : 1;
}

static inline uint32_t source_further_bands(const jscc_picture *picture)
{
    return picture->components - source_colour_components(picture->colour) - picture->has_alpha;
}

/* For a type that has only grey and RGB. Bands are shown as RGB where there are three or more. */
static inline uint32_t source_shown_colours(const jscc_picture *picture)
{
    return picture->colour != JSCC_COLOUR_GREY && picture->components - picture->has_alpha >= 3 ? 3
                                                                                                : 1;
}

/* A pixel's red, green and blue at the picture's depth, without colour management. */
static inline void source_pixel_rgb(const jscc_picture *picture, size_t pixel, uint32_t rgb[3])
{
    size_t first = pixel * picture->components;
    uint32_t peak = source_peak(picture);
    for (size_t c = 0; c < 3; c++) {
        rgb[c] = source_sample(picture, first + (source_shown_colours(picture) > 1 ? c : 0));
        if (picture->colour == JSCC_COLOUR_CMYK) {
            rgb[c] = source_rescale(peak - rgb[c], peak, peak - source_sample(picture, first + 3));
        }
    }
}

#endif
