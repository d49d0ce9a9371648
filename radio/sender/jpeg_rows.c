#include "radio/sender/jpeg_rows.h"

#include "codec/base/maths.h"
#include "radio/sender/pixels.h"

#include <string.h>

enum { LARGEST_UNIT = 2 * JPEG_SIDE };

jpeg_rows *jpeg_rows_carve(uint32_t width, memory_carver *memory)
{
    jpeg_rows *rows = carve(memory, 1, sizeof *rows);
    const size_t stride = (size_t)maths_divide_up(width, LARGEST_UNIT) * LARGEST_UNIT;
    for (size_t component = 0; component < JPEG_MAX_COMPONENTS; component++) {
        uint8_t *strip = carve(memory, 1 + LARGEST_UNIT, stride);
        if (rows != NULL) {
            rows->strips[component] = strip;
            rows->stride = stride;
        }
    }
    return rows;
}

void jpeg_rows_start(jpeg_rows *rows, const jpeg_frame *frame)
{
    rows->frame = *frame;
    rows->y = 0;
    rows->rows_read = 0;
    jpeg_scan_start(&rows->scan, &rows->frame);
}

static void read_strip(jpeg_rows *rows)
{
    const jpeg_frame *frame = &rows->frame;
    const size_t stride = rows->stride;
    for (size_t i = 0; rows->rows_read > 0 && i < frame->components; i++) {
        memcpy(rows->strips[i], rows->strips[i] + stride * JPEG_SIDE * frame->component[i].down,
               stride);
    }
    for (size_t unit = 0; unit * JPEG_SIDE * frame->across < frame->width; unit++) {
        jpeg_scan_unit(&rows->scan);
        for (uint32_t i = 0; i < frame->components; i++) {
            const jpeg_component *component = &frame->component[i];
            for (size_t y = 0; y < component->down; y++) {
                for (size_t x = unit * component->across; x < (unit + 1) * component->across; x++) {
                    jpeg_scan_block(&rows->scan, i,
                                    rows->strips[i] + (1 + y * JPEG_SIDE) * stride + x * JPEG_SIDE,
                                    stride);
                }
            }
        }
    }
    rows->rows_read += JPEG_SIDE * frame->down;
}

/* Subsampled values lie between the pixels: each pixel takes three parts of the nearer one to one
 * of the further, in both directions. */
static void spread_row(const uint8_t *near, const uint8_t *far, bool is_halved, uint32_t width,
                       uint8_t *out, size_t apart)
{
    if (!is_halved) {
        for (size_t x = 0; x < width; x++, out += apart) {
            *out = (uint8_t)((3U * near[x] + far[x] + 2) / 4);
        }
        return;
    }
    uint32_t left = 3U * near[0] + far[0];
    *out = (uint8_t)((left + 2) / 4);
    out += apart;
    for (size_t x = 1; 2 * x < width; x++, out += 2 * apart) {
        const uint32_t right = 3U * near[x] + far[x];
        out[0] = (uint8_t)((3 * left + right + 7) / 16);
        out[apart] = (uint8_t)((left + 3 * right + 8) / 16);
        left = right;
    }
    if (width % 2 == 0) {
        *out = (uint8_t)((left + 2) / 4);
    }
}

void jpeg_rows_next(jpeg_rows *rows, uint8_t *row)
{
    const jpeg_frame *frame = &rows->frame;
    const uint32_t y = rows->y++;
    if (rows->rows_read < maths_min(y + 2, frame->height)) {
        read_strip(rows);
    }
    for (size_t i = 0; i < frame->components; i++) {
        const jpeg_component *component = &frame->component[i];
        const uint32_t halvings = frame->down - component->down;
        const uint32_t top = (rows->rows_read >> halvings) - JPEG_SIDE * component->down;
        const uint32_t other = y % 2 != 0 ? maths_min(y + 1, frame->height - 1) : y - (y > 0);
        const uint32_t far = halvings > 0 ? other / 2 : y;
        spread_row(rows->strips[i] + ((y >> halvings) + 1 - top) * rows->stride,
                   rows->strips[i] + (far + 1 - top) * rows->stride,
                   component->across < frame->across, frame->width, row + i, frame->components);
    }
    if (frame->components > 1) {
        pixels_from_ycc(row, frame->width);
    }
}
