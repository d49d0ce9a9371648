#include "radio/sender/jpeg_rows.h"

#include "codec/base/maths.h"
#include "radio/sender/pixels.h"

#include <string.h>

jpeg_rows *jpeg_rows_carve(uint32_t width, memory_carver *memory)
{
    jpeg_rows *rows = carve(memory, 1, sizeof *rows);
    const size_t stride = (size_t)maths_divide_up(width, JPEG_SIDE) * JPEG_SIDE;
    for (size_t component = 0; component < JPEG_MAX_COMPONENTS; component++) {
        uint8_t *strip = carve(memory, 1 + JPEG_SIDE, stride);
        if (rows != NULL) {
            rows->strips[component] = strip;
            rows->stride = stride;
        }
    }
    return rows;
}

void jpeg_rows_start(jpeg_rows *rows, const jpeg_frame *frame)
{
    rows->y = 0;
    rows->strips_read = 0;
    jpeg_scan_start(&rows->scan, frame, rows->quick);
}

/* Which of its rows of blocks in a unit a component needs for the next strip. None, past the last,
 * where it is subsampled and the one that it has still serves. */
static uint32_t block_row_due(const jpeg_rows *rows, const jpeg_component *component)
{
    const uint32_t part = rows->strips_read % rows->scan.frame->down;
    const uint32_t ratio = rows->scan.frame->down / component->down;
    return part % ratio == 0 ? part / ratio : component->down;
}

static void read_blocks(jpeg_rows *rows, uint32_t index, size_t unit)
{
    const jpeg_component *component = &rows->scan.frame->component[index];
    const uint32_t due = block_row_due(rows, component);
    const size_t width = (size_t)JPEG_SIDE * component->across;
    for (uint32_t y = 0; y < component->down; y++) {
        for (size_t x = unit * width; x < (unit + 1) * width; x += JPEG_SIDE) {
            uint8_t *samples =
                y == due && x < rows->stride ? rows->strips[index] + rows->stride + x : NULL;
            jpeg_scan_block(&rows->scan, index, samples, rows->stride);
        }
    }
}

static void read_strip(jpeg_rows *rows)
{
    const jpeg_frame *frame = rows->scan.frame;
    if (rows->strips_read % frame->down == 0) {
        rows->units_start = rows->scan;
    }
    rows->scan = rows->units_start;
    for (size_t i = 0; rows->strips_read > 0 && i < frame->components; i++) {
        if (block_row_due(rows, &frame->component[i]) < frame->component[i].down) {
            memcpy(rows->strips[i], rows->strips[i] + rows->stride * JPEG_SIDE, rows->stride);
        }
    }
    for (size_t unit = 0; unit * JPEG_SIDE * frame->across < frame->width; unit++) {
        jpeg_scan_unit(&rows->scan);
        for (uint32_t i = 0; i < frame->components; i++) {
            read_blocks(rows, i, unit);
        }
    }
    rows->strips_read++;
}

/* Subsampled values lie between the pixels: each pixel takes three parts of the nearer one to one
 * of the further, in both directions. */
static void spread_row(const uint8_t *near, const uint8_t *far, uint32_t ratio, uint32_t width,
                       uint8_t *out, size_t apart)
{
    if (ratio == 1) {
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

static void take_component(const jpeg_rows *rows, size_t index, uint32_t y, uint8_t *out)
{
    const jpeg_frame *frame = rows->scan.frame;
    const uint32_t across = frame->across / frame->component[index].across;
    const uint32_t down = frame->down / frame->component[index].down;
    const uint32_t top = (rows->strips_read - 1) / down * JPEG_SIDE;
    const uint8_t *near = rows->strips[index] + (y / down + 1 - top) * rows->stride;
    if (across > 2 || down > 2) {
        /* As in libjpeg, values that are so far apart are only repeated. */
        for (size_t x = 0; x < frame->width; x++) {
            out[x * frame->components] = near[x / across];
        }
        return;
    }
    const uint32_t other = y % 2 != 0 ? maths_min(y + 1, frame->height - 1) : y - (y > 0);
    const uint32_t far = down == 2 ? other / 2 : y;
    spread_row(near, rows->strips[index] + (far + 1 - top) * rows->stride, across, frame->width,
               out, frame->components);
}

void jpeg_rows_next(jpeg_rows *rows, uint8_t *row)
{
    const jpeg_frame *frame = rows->scan.frame;
    const uint32_t y = rows->y++;
    if (rows->strips_read * JPEG_SIDE < maths_min(y + 2, frame->height)) {
        read_strip(rows);
    }
    for (size_t i = 0; i < frame->components; i++) {
        take_component(rows, i, y, row + i);
    }
    if (frame->components > 1 && !frame->is_rgb) {
        pixels_from_ycc(row, frame->width);
    }
}
