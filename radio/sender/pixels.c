#include "radio/sender/pixels.h"

/* The factors of JFIF, in 65536ths. */
enum {
    RED_FROM_CR = 91881,
    GREEN_FROM_CB = -22554,
    GREEN_FROM_CR = -46802,
    BLUE_FROM_CB = 116130,
    NO_COLOUR = 128
};

size_t pixels_row_size(jscc_sender_input input, uint32_t width)
{
    static const uint8_t pixel_sizes[] = {[JSCC_SENDER_GREY] = 1,
                                          [JSCC_SENDER_RGB888] = 3,
                                          [JSCC_SENDER_RGB565] = 2,
                                          [JSCC_SENDER_RGB565_LE] = 2,
                                          [JSCC_SENDER_YUYV] = 2};
    return (size_t)pixel_sizes[input] * (width + (input == JSCC_SENDER_YUYV ? width % 2 : 0));
}

void pixels_from_ycc(uint8_t *row, uint32_t width)
{
    for (const uint8_t *end = row + 3 * (size_t)width; row < end; row += 3) {
        const int32_t luma = row[0] * 65536 + 32768;
        const int32_t cb = row[1] - NO_COLOUR;
        const int32_t cr = row[2] - NO_COLOUR;
        row[0] = pixels_clip((luma + RED_FROM_CR * cr) >> 16);
        row[1] = pixels_clip((luma + GREEN_FROM_CB * cb + GREEN_FROM_CR * cr) >> 16);
        row[2] = pixels_clip((luma + BLUE_FROM_CB * cb) >> 16);
    }
}

/* The colour belongs to the first pixel of each two; the second has the mean of those beside it. */
static void unpack_yuyv(const uint8_t *row, uint32_t width, uint8_t *ycc)
{
    for (size_t x = 0; x < width; x++, ycc += 3) {
        const uint8_t *pair = row + x / 2 * 4;
        const uint8_t *next = x % 2 != 0 && x + 1 < width ? pair + 4 : pair;
        ycc[0] = row[2 * x];
        ycc[1] = (uint8_t)((pair[1] + next[1] + 1) / 2);
        ycc[2] = (uint8_t)((pair[3] + next[3] + 1) / 2);
    }
}

/* The top bits are repeated below, so that white stays white. */
static void unpack_565(const uint8_t *row, uint32_t width, size_t red_byte, uint8_t *rgb)
{
    for (size_t x = 0; x < width; x++, row += 2, rgb += 3) {
        const uint32_t pixel = (uint32_t)row[red_byte] << 8 | row[1 - red_byte];
        rgb[0] = (uint8_t)((pixel >> 11) * 33 >> 2);
        rgb[1] = (uint8_t)((pixel >> 5 & 63) * 65 >> 4);
        rgb[2] = (uint8_t)((pixel & 31) * 33 >> 2);
    }
}

const uint8_t *pixels_unpack(jscc_sender_input input, const uint8_t *row, uint32_t width,
                             uint8_t *rgb)
{
    if (input == JSCC_SENDER_GREY || input == JSCC_SENDER_RGB888) {
        return row;
    }
    if (input == JSCC_SENDER_YUYV) {
        unpack_yuyv(row, width, rgb);
        pixels_from_ycc(rgb, width);
    } else {
        unpack_565(row, width, input == JSCC_SENDER_RGB565_LE, rgb);
    }
    return rgb;
}
