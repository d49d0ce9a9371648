/* The eight ways in which a camera's rows can lie in the upright picture, numbered as in EXIF. */
#ifndef FORMAT_PICTURE_TURN_H
#define FORMAT_PICTURE_TURN_H

#include "codec/header/picture.h"

#include <string.h>

enum { TURN_NONE = 1, TURN_FIRST_TRANSPOSED = 5, TURN_LAST = 8 };

static inline uint32_t turn_inverse(uint32_t turn)
{
    return turn == 6 || turn == 8 ? 14 - turn : turn;
}

static inline codec_format turn_format(codec_format format, uint32_t turn)
{
    const codec_format given = format;
    if (turn >= TURN_FIRST_TRANSPOSED) {
        format.width = given.height;
        format.height = given.width;
    }
    return format;
}

/* `to` has the turn_format() of `from`. */
static inline void turn_samples(const codec_picture *from, uint32_t turn, const codec_picture *to)
{
    const size_t pixel = (size_t)from->format.components * (from->format.depth <= 8 ? 1 : 2);
    const uint32_t corner = (turn - 1) % 4; /* of the first pixel, clockwise from the top left */
    for (size_t y = 0; y < to->format.height; y++) {
        for (size_t x = 0; x < to->format.width; x++) {
            const size_t across = corner == 1 || corner == 2 ? to->format.width - 1 - x : x;
            const size_t down = corner >= 2 ? to->format.height - 1 - y : y;
            const codec_picture source = turn >= TURN_FIRST_TRANSPOSED
                                             ? picture_from(from, down, across)
                                             : picture_from(from, across, down);
            memcpy(picture_from(to, x, y).samples, source.samples, pixel);
        }
    }
}

#endif
