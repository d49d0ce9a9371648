/* The channels that an image and a picture have in common, and the scale of their samples. */
#ifndef IMAGEIO_MAGICK_CHANNELS_H
#define IMAGEIO_MAGICK_CHANNELS_H

#include <jscc.h>
#include <stdio.h>

/* Pixels pass to and from ImageMagick as 16-bit values, whatever its quantum. */
enum { MAGICK_FULL_DEPTH = 16, MAGICK_FULL_SCALE = 65535, MAGICK_MAX_CHANNELS = 5 };

/* A letter for each channel, as ExportImagePixels() and ImportImagePixels() take them. */
static inline void magick_channel_map(jscc_colour colour, bool has_alpha, const char *grey,
                                      char map[MAGICK_MAX_CHANNELS + 1])
{
    const char *letters = grey;
    if (colour != JSCC_COLOUR_GREY) {
        letters = colour == JSCC_COLOUR_CMYK ? "CMYK" : "RGB";
    }
    snprintf(map, MAGICK_MAX_CHANNELS + 1, "%s%s", letters, has_alpha ? "A" : "");
}

static inline uint16_t magick_narrow(uint32_t value, uint32_t depth)
{
    return (uint16_t)((value * ((1U << depth) - 1) + MAGICK_FULL_SCALE / 2) / MAGICK_FULL_SCALE);
}

static inline uint16_t magick_widen(uint32_t sample, uint32_t depth)
{
    uint32_t peak = (1U << depth) - 1;
    return (uint16_t)((sample * MAGICK_FULL_SCALE + peak / 2) / peak);
}

#endif
