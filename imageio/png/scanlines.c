#include "imageio/png/scanlines.h"

#include "imageio/source/samples.h"

#include <string.h>

enum { TYPE_COLOUR = 2, TYPE_ALPHA = 4, FILTER_AVERAGE = 3 };

scanline_shape scanline_shape_of(const jscc_picture *picture)
{
    const uint32_t channels = source_shown_colours(picture) + picture->has_alpha;
    const uint32_t depth = picture->depth;
    const bool is_packed = channels == 1 && (depth == 1 || depth == 2 || depth == 4);
    const uint32_t bits = is_packed ? depth : (depth + 7) / 8 * 8;
    const uint32_t type =
        (channels >= 3 ? TYPE_COLOUR : 0U) | (picture->has_alpha ? TYPE_ALPHA : 0U);
    return (scanline_shape){channels, bits, type,
                            ((size_t)picture->width * channels * bits + 7) / 8};
}

void scanline_fill(const jscc_picture *picture, size_t y, uint8_t *row)
{
    const scanline_shape shape = scanline_shape_of(picture);
    if (picture->depth == 8 && picture->components == shape.channels &&
        picture->colour != JSCC_COLOUR_CMYK) {
        memcpy(row, (const uint8_t *)picture->samples + y * shape.size, shape.size);
        return;
    }
    memset(row, 0, shape.size);
    size_t bit = 0;
    for (size_t pixel = y * picture->width; pixel < (y + 1) * picture->width; pixel++) {
        uint32_t values[4] = {0};
        source_pixel_rgb(picture, pixel, values);
        if (picture->has_alpha) {
            values[shape.channels - 1] =
                source_sample(picture, (pixel + 1) * picture->components - 1);
        }
        for (size_t c = 0; c < shape.channels; c++, bit += shape.bits) {
            const uint32_t value =
                source_rescale(values[c], source_peak(picture), (1U << shape.bits) - 1);
            if (shape.bits == 16) {
                store_number(row + bit / 8, value, 2);
            } else {
                row[bit / 8] |= (uint8_t)(value << (8 - shape.bits - bit % 8));
            }
        }
    }
}

buffer scanlines_filtered(const jscc_picture *picture)
{
    const scanline_shape shape = scanline_shape_of(picture);
    const size_t step = (shape.channels * shape.bits + 7) / 8;
    /* Two rows, each after a pixel of zeros, which is what lies to the left of the picture. */
    buffer rows = {0};
    buffer lines = {.failed = buffer_extend(&rows, 2 * (step + shape.size)) == NULL};
    uint8_t *restrict line = buffer_extend(&lines, picture->height * (1 + shape.size));
    for (size_t y = 0; line != NULL && y < picture->height; y++) {
        uint8_t *left = rows.bytes + y % 2 * (step + shape.size);
        const uint8_t *above = rows.bytes + (y + 1) % 2 * (step + shape.size) + step;
        scanline_fill(picture, y, left + step);
        *line++ = FILTER_AVERAGE;
        for (size_t i = 0; i < shape.size; i++) {
            *line++ = (uint8_t)(left[step + i] - (left[i] + above[i]) / 2);
        }
    }
    buffer_release(&rows);
    return lines;
}
