/* PSNR, and SSIM as Wang, Bovik, Sheikh and Simoncelli (2004) define it. Samples count as shares of
 * their range, so that pictures of different depths can be compared. */
#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/picture/picture.h"

#include <math.h>
#include <stdlib.h>

enum { WINDOW = 11 };
#define WINDOW_DEVIATION 1.5
#define SSIM_C1 (0.01 * 0.01)
#define SSIM_C2 (0.03 * 0.03)

enum { MEAN_A, MEAN_B, SQUARES, PRODUCT, MOMENTS };

typedef struct window {
    uint32_t size;
    double weights[WINDOW];
} window;

typedef struct comparison {
    codec_picture a, b;
    uint32_t width, height, components;
    window across, down;
    double *row;      /* MOMENTS rows of the picture's width */
    double *filtered; /* the last WINDOW of those, filtered across, then their sum down */
} comparison;

/* A grey picture stands for each component of a colour one. */
static void load_row(const codec_picture *picture, uint32_t y, uint32_t component, double *row)
{
    const codec_format *format = &picture->format;
    const double peak = (double)((1U << format->depth) - 1);
    const codec_picture samples = picture_from(picture, 0, y);
    size_t index = format->components > 1 ? component : 0;
    for (uint32_t x = 0; x < format->width; x++, index += format->components) {
        row[x] = picture_sample(&samples, index) / peak;
    }
}

static double mean_square_error(const comparison *work)
{
    const uint32_t width = work->width;
    double sum = 0;
    for (uint32_t y = 0; y < work->height; y++) {
        for (uint32_t component = 0; component < work->components; component++) {
            load_row(&work->a, y, component, work->row);
            load_row(&work->b, y, component, work->row + width);
            for (uint32_t x = 0; x < width; x++) {
                const double difference = work->row[x] - work->row[width + x];
                sum += difference * difference;
            }
        }
    }
    return sum / ((double)width * work->height * work->components);
}

/* The window shrinks to fit a side of fewer than WINDOW pixels. */
static window gaussian_window(uint32_t side)
{
    window result = {.size = maths_min(side, WINDOW)};
    double sum = 0;
    for (uint32_t i = 0; i < result.size; i++) {
        const double distance = (i - (result.size - 1) / 2.0) / WINDOW_DEVIATION;
        result.weights[i] = exp(-distance * distance / 2);
        sum += result.weights[i];
    }
    for (uint32_t i = 0; i < result.size; i++) {
        result.weights[i] /= sum;
    }
    return result;
}

static void weigh(const window *taps, const double *const *rows, size_t count, double *sums)
{
    for (size_t x = 0; x < count; x++) {
        double sum = 0;
        for (uint32_t tap = 0; tap < taps->size; tap++) {
            sum += taps->weights[tap] * rows[tap][x];
        }
        sums[x] = sum;
    }
}

static void filter_across(const comparison *work, uint32_t y, uint32_t component, double *filtered)
{
    const size_t width = work->width;
    double *a = work->row + MEAN_A * width;
    double *b = work->row + MEAN_B * width;
    load_row(&work->a, y, component, a);
    load_row(&work->b, y, component, b);
    for (size_t x = 0; x < width; x++) {
        work->row[SQUARES * width + x] = a[x] * a[x] + b[x] * b[x];
        work->row[PRODUCT * width + x] = a[x] * b[x];
    }
    const double *shifted[WINDOW];
    for (uint32_t tap = 0; tap < work->across.size; tap++) {
        shifted[tap] = work->row + tap;
    }
    /* Windows that straddle two moments are computed too, and never used. */
    weigh(&work->across, shifted, MOMENTS * width - work->across.size + 1, filtered);
}

static double component_ssim(const comparison *work, uint32_t component)
{
    const size_t width = work->width;
    const size_t stride = MOMENTS * width;
    const size_t columns = width - work->across.size + 1;
    double *local = work->filtered + WINDOW * stride;
    double sum = 0;
    for (uint32_t y = 0; y < work->height; y++) {
        filter_across(work, y, component, work->filtered + y % WINDOW * stride);
        if (y + 1 < work->down.size) {
            continue;
        }
        const double *rows[WINDOW];
        for (uint32_t tap = 0; tap < work->down.size; tap++) {
            rows[tap] = work->filtered + (y - tap) % WINDOW * stride;
        }
        weigh(&work->down, rows, stride, local);
        for (size_t x = 0; x < columns; x++) {
            const double a = local[MEAN_A * width + x];
            const double b = local[MEAN_B * width + x];
            const double variances = local[SQUARES * width + x] - (a * a + b * b);
            const double covariance = local[PRODUCT * width + x] - a * b;
            sum += (2 * a * b + SSIM_C1) * (2 * covariance + SSIM_C2) /
                   ((a * a + b * b + SSIM_C1) * (variances + SSIM_C2));
        }
    }
    return sum / ((double)columns * (work->height - work->down.size + 1));
}

static jscc_status check_comparable(const jscc_picture *a, const jscc_picture *b, jscc_error *error)
{
    if (a->width != b->width || a->height != b->height) {
        return JSCC_FAIL(error, JSCC_ERROR_MISMATCH, "the sizes differ: %ux%u and %ux%u", a->width,
                         a->height, b->width, b->height);
    }
    const bool grey_and_rgb = a->components * b->components == 3;
    if (a->components != b->components && !grey_and_rgb) {
        return JSCC_FAIL(error, JSCC_ERROR_MISMATCH, "the numbers of components differ: %u and %u",
                         a->components, b->components);
    }
    return JSCC_OK;
}

jscc_status jscc_compare(const jscc_picture *a, const jscc_picture *b, double *psnr, double *ssim,
                         jscc_error *error)
{
    comparison work;
    jscc_status status = picture_pixels(a, &work.a, error);
    if (status == JSCC_OK) {
        status = picture_pixels(b, &work.b, error);
    }
    if (status == JSCC_OK) {
        status = check_comparable(a, b, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    const size_t stride = (size_t)MOMENTS * a->width;
    double *rows = codec_alloc((uint64_t)(WINDOW + 2) * stride, sizeof *rows);
    if (rows == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    work = (comparison){.a = work.a,
                        .b = work.b,
                        .width = a->width,
                        .height = a->height,
                        .components = maths_max(a->components, b->components),
                        .across = gaussian_window(a->width),
                        .down = gaussian_window(a->height),
                        .row = rows,
                        .filtered = rows + stride};
    if (psnr != NULL) {
        const double square_error = mean_square_error(&work);
        *psnr = square_error > 0 ? 10 * log10(1 / square_error) : INFINITY;
    }
    if (ssim != NULL) {
        double sum = 0;
        for (uint32_t component = 0; component < work.components; component++) {
            sum += component_ssim(&work, component);
        }
        *ssim = sum / work.components;
    }
    free(rows);
    return JSCC_OK;
}
