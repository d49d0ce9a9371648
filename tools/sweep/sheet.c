#include "tools/sweep/sheet.h"

#include "imageio/source/samples.h"
#include "tools/sweep/font.h"
#include "tools/sweep/results.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum {
    MOST_SIDE = 512,
    LEAST_WIDTH = 26 * SWEEP_LETTER_WIDTH,
    MOST_COLUMNS = 4,
    GAP = 8,
    CAPTION_HEIGHT = 2 * SWEEP_LINE_HEIGHT + GAP / 2
};

static uint32_t divide_up(size_t a, size_t b)
{
    return (uint32_t)((a + b - 1) / b);
}

/* By how many times a picture has to shrink to fit. */
static uint32_t shrinkage(const jscc_picture *picture, uint32_t width, uint32_t height)
{
    uint32_t across = divide_up(picture->width, width);
    uint32_t down = divide_up(picture->height, height);
    return across > down ? across : down;
}

static uint32_t rows_of_a_picture(const sweep_sheet *sheet)
{
    return divide_up(sheet->point_count, sheet->columns);
}

static bool make_canvas(sweep_sheet *sheet, const jscc_picture *first, jscc_error *error)
{
    uint32_t factor = shrinkage(first, MOST_SIDE, MOST_SIDE);
    uint32_t width = divide_up(first->width, factor);
    uint32_t height = divide_up(first->height, factor);
    /* The pictures still to come may stand the other way up. */
    if (sheet->picture_count > 1) {
        width = height = width > height ? width : height;
    }
    sheet->tile_width = width > LEAST_WIDTH ? width : LEAST_WIDTH;
    sheet->tile_height = height;
    sheet->columns = divide_up(sheet->point_count, divide_up(sheet->point_count, MOST_COLUMNS));
    uint32_t rows = rows_of_a_picture(sheet) * (uint32_t)sheet->picture_count;
    if (jscc_picture_new(GAP + sheet->columns * (sheet->tile_width + GAP),
                         GAP + rows * (height + CAPTION_HEIGHT + GAP), 3, 8, NULL, &sheet->canvas,
                         error) != JSCC_OK) {
        return false;
    }
    memset(sheet->canvas->samples, UINT8_MAX, jscc_picture_size(sheet->canvas));
    return true;
}

/* The mean of a square of pixels, seen on white paper. */
static void average(const jscc_picture *picture, size_t left, size_t top, size_t side, uint8_t *rgb)
{
    double sums[3] = {0, 0, 0};
    double count = 0;
    double peak = source_peak(picture);
    for (size_t y = top; y < top + side && y < picture->height; y++) {
        for (size_t x = left; x < left + side && x < picture->width; x++) {
            size_t pixel = y * picture->width + x;
            uint32_t colour[3];
            source_pixel_rgb(picture, pixel, colour);
            double cover =
                picture->has_alpha
                    ? source_sample(picture, (pixel + 1) * picture->components - 1) / peak
                    : 1;
            for (size_t c = 0; c < 3; c++) {
                sums[c] += cover * colour[c] / peak + 1 - cover;
            }
            count++;
        }
    }
    for (size_t c = 0; c < 3; c++) {
        rgb[c] = (uint8_t)lround(UINT8_MAX * sums[c] / count);
    }
}

static void draw_caption(sweep_sheet *sheet, uint32_t left, uint32_t top, const sweep_trial *trial)
{
    const sweep_point *point = &trial->point;
    char line[128];
    (void)snprintf(line, sizeof line, "%s %.3g bpp%s%s", point->channel.text,
                   (double)trial->air_bits / (double)trial->pixels,
                   point->overhead.text[0] ? " x" : "", point->overhead.text);
    sweep_draw_text(sheet->canvas, left, top, sheet->tile_width, line);
    char quality[32] = "exact";
    if (isfinite(trial->psnr)) {
        (void)snprintf(quality, sizeof quality, "%.1f dB", trial->psnr);
    }
    (void)snprintf(line, sizeof line, "%s %s%s", quality, sweep_outcome_names[trial->outcome],
                   point->is_hard ? " hard" : "");
    sweep_draw_text(sheet->canvas, left, top + SWEEP_LINE_HEIGHT, sheet->tile_width, line);
}

bool sweep_sheet_add(sweep_sheet *sheet, uint64_t picture_index, const sweep_trial *trial,
                     const jscc_picture *decoded, jscc_error *error)
{
    if (sheet->canvas == NULL && !make_canvas(sheet, decoded, error)) {
        return false;
    }
    uint32_t row =
        (uint32_t)(picture_index * rows_of_a_picture(sheet) + trial->point_index / sheet->columns);
    uint32_t left =
        GAP + (uint32_t)(trial->point_index % sheet->columns) * (sheet->tile_width + GAP);
    uint32_t top = GAP + row * (sheet->tile_height + CAPTION_HEIGHT + GAP);
    size_t factor = shrinkage(decoded, sheet->tile_width, sheet->tile_height);
    uint32_t height = divide_up(decoded->height, factor);
    uint8_t *samples = sheet->canvas->samples;
    for (size_t y = 0; y < height; y++) {
        for (size_t x = 0; x * factor < decoded->width; x++) {
            average(decoded, x * factor, y * factor, factor,
                    samples + 3 * ((top + y) * sheet->canvas->width + left + x));
        }
    }
    draw_caption(sheet, left, top + height + GAP / 2, trial);
    return true;
}
