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
    rows->frame = frame;
    rows->y = 0;
    rows->strips_read = 0;
    rows->is_damaged = frame->is_cut;
    for (size_t i = 0; i < JPEG_MAX_COMPONENTS; i++) {
        /* A component whose scan is missing stays grey. */
        memset(rows->strips[i], JPEG_MID_LEVEL, (1 + JPEG_SIDE) * rows->stride);
    }
    for (size_t number = 0; number < frame->scans; number++) {
        jpeg_scan_start(&rows->scans[number], frame, number, rows->quick);
    }
}

/* Reads a component's blocks of one unit, and keeps the row of them that the next strip needs.
 * Where it is subsampled, the row that it has may still serve. */
static void read_blocks(const jpeg_rows *rows, jpeg_scan *scan, uint32_t index, size_t unit)
{
    const jpeg_component *component = &rows->frame->component[index];
    const bool is_due = rows->strips_read % component->height == 0;
    const uint32_t due = rows->strips_read / component->height % component->down;
    const size_t width = (size_t)JPEG_SIDE * component->across;
    for (uint32_t y = 0; y < component->down; y++) {
        for (size_t x = unit * width; x < (unit + 1) * width; x += JPEG_SIDE) {
            const bool is_kept = is_due && y == due && x < rows->stride;
            jpeg_scan_block(scan, index, is_kept ? rows->strips[index] + rows->stride + x : NULL,
                            rows->stride);
        }
    }
}

/* A scan moves on to its next row of units only after the last strip that lies in this one. */
static void read_units(jpeg_rows *rows, size_t number)
{
    const jpeg_frame *frame = rows->frame;
    jpeg_scan scan = rows->scans[number];
    const jpeg_component *first = &frame->component[scan.header->members[0]];
    for (size_t unit = 0; unit * JPEG_SIDE * first->across * first->width < frame->width; unit++) {
        jpeg_scan_unit(&scan);
        for (size_t i = 0; i < scan.header->count; i++) {
            read_blocks(rows, &scan, scan.header->members[i], unit);
        }
    }
    if ((rows->strips_read + 1) % (first->down * first->height) == 0) {
        rows->scans[number] = scan;
    }
    if ((rows->strips_read + 1) * JPEG_SIDE >= frame->height) {
        rows->is_damaged |= !jpeg_scan_is_whole(&scan);
    }
}

static void read_strip(jpeg_rows *rows)
{
    for (size_t i = 0; i < rows->frame->components; i++) {
        if (rows->strips_read % rows->frame->component[i].height == 0) {
            memcpy(rows->strips[i], rows->strips[i] + rows->stride * JPEG_SIDE, rows->stride);
        }
    }
    for (size_t number = 0; number < rows->frame->scans; number++) {
        read_units(rows, number);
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
    const jpeg_frame *frame = rows->frame;
    const uint32_t across = frame->component[index].width;
    const uint32_t down = frame->component[index].height;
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
    const jpeg_frame *frame = rows->frame;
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
