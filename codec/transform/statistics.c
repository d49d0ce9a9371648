#include "codec/transform/statistics.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/colour.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Means, contrast and colours are taken from about this many pixels. */
    SAMPLED_PIXELS = 1 << 16,
    /* This share of the samples at each end, such as hot pixels, does not count as contrast. */
    OUTLIER_PART = 2000,
    POWER_ITERATIONS = 60,
    QUATERNION_SCALE = 127
};

typedef struct range_scan {
    const codec_picture *picture;
    uint32_t low[POOL_MAX_THREADS], high[POOL_MAX_THREADS], highest[POOL_MAX_THREADS];
} range_scan;

static uint32_t colour_components(const codec_format *format)
{
    return format->components - format->has_alpha;
}

static void scan_row(void *context, uint32_t y, uint32_t worker)
{
    range_scan *scan = context;
    const codec_picture picture = picture_from(scan->picture, 0, y);
    const size_t count = (size_t)picture.format.width * picture.format.components;
    for (uint32_t component = 0; component < picture.format.components; component++) {
        uint32_t low = UINT32_MAX;
        uint32_t high = 0;
        for (size_t i = component; i < count; i += picture.format.components) {
            const uint32_t sample = picture_sample(&picture, i);
            low = maths_min(low, sample);
            high = maths_max(high, sample);
        }
        scan->highest[worker] = maths_max(scan->highest[worker], high);
        if (component < colour_components(&picture.format)) {
            scan->low[worker] = maths_min(scan->low[worker], low);
            scan->high[worker] = maths_max(scan->high[worker], high);
        }
    }
}

static jscc_status find_range(const codec_context *codec, const codec_picture *picture,
                              codec_header *header)
{
    range_scan scan = {.picture = picture};
    for (uint32_t worker = 0; worker < POOL_MAX_THREADS; worker++) {
        scan.low[worker] = UINT32_MAX;
    }
    pool_run(codec->pool, picture->format.height, scan_row, &scan);
    header->sample_min = UINT32_MAX;
    for (uint32_t worker = 0; worker < POOL_MAX_THREADS; worker++) {
        header->sample_min = maths_min(header->sample_min, scan.low[worker]);
        header->sample_max = maths_max(header->sample_max, scan.high[worker]);
        if (scan.highest[worker] >> picture->format.depth != 0) {
            return JSCC_FAIL(codec->error, JSCC_ERROR_ARGUMENT,
                             "the picture has a sample that does not fit its depth of %u bits",
                             picture->format.depth);
        }
    }
    return JSCC_OK;
}

static uint32_t sample_of(const codec_picture *picture, size_t pixel, size_t component)
{
    const uint32_t width = picture->format.width;
    const codec_picture rest =
        picture_from(picture, (uint32_t)pixel % width, (uint32_t)pixel / width);
    return picture_sample(&rest, component);
}

/* Odd, so that it does not line up with the rows of most pictures. */
static size_t sampling_stride(const codec_format *format)
{
    return ((size_t)format->width * format->height / SAMPLED_PIXELS) | 1;
}

static void find_means(const codec_picture *picture, codec_header *header)
{
    const codec_format *format = &picture->format;
    const size_t pixels = (size_t)format->width * format->height;
    const size_t stride = sampling_stride(format);
    const size_t count = pixels > stride ? (pixels + stride - 1) / stride : 1;
    for (uint32_t component = 0; component < format->components; component++) {
        uint64_t sum = 0;
        for (size_t pixel = 0; pixel < pixels; pixel += stride) {
            sum += sample_of(picture, pixel, component);
        }
        header->offsets[component] = (uint32_t)((sum + count / 2) / count);
    }
}

/* Deep pictures often use a small part of their range, and are stretched for viewing. */
static jscc_status find_contrast(const codec_picture *picture, double *contrast)
{
    const codec_format *format = &picture->format;
    *contrast = (1U << format->depth) - 1;
    if (format->depth <= 8) {
        return JSCC_OK;
    }
    uint32_t *counts = codec_alloc(1U << format->depth, sizeof *counts);
    if (counts == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    uint32_t total = 0;
    for (size_t pixel = 0; pixel < (size_t)format->width * format->height;
         pixel += sampling_stride(format)) {
        for (uint32_t component = 0; component < colour_components(format); component++, total++) {
            counts[sample_of(picture, pixel, component)]++;
        }
    }
    uint32_t low = 0;
    uint32_t high = (1U << format->depth) - 1;
    for (uint32_t below = counts[low]; below <= total / OUTLIER_PART;) {
        below += counts[++low];
    }
    for (uint32_t above = counts[high]; above <= total / OUTLIER_PART;) {
        above += counts[--high];
    }
    free(counts);
    *contrast = maths_max(high - low, 16);
    return JSCC_OK;
}

/* Of differences between neighbours, since detail is what costs bits. */
static void detail_covariance(const codec_picture *picture, double covariance[3][3])
{
    const codec_format *format = &picture->format;
    const size_t pixels = (size_t)format->width * format->height;
    int64_t sums[9] = {0};
    for (size_t pixel = 0, turn = 0; pixel < pixels; pixel += sampling_stride(format), turn++) {
        const size_t neighbour = (pixel + 2 * (turn % 2 == 0 ? 1 : (size_t)format->width)) % pixels;
        int64_t detail[3];
        for (size_t i = 0; i < 3; i++) {
            detail[i] = (int64_t)sample_of(picture, pixel, i) - sample_of(picture, neighbour, i);
        }
        for (size_t i = 0; i < 9; i++) {
            sums[i] += detail[i / 3] * detail[i % 3];
        }
    }
    for (size_t i = 0; i < 9; i++) {
        covariance[i / 3][i % 3] = (double)sums[i];
    }
}

static double dot(const double a[3], const double b[3])
{
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

/* Turns `axis` into the direction of most variance among those at right angles to `excluded`. */
static void principal_axis(double covariance[3][3], const double excluded[3], double axis[3])
{
    /* The shift keeps the axis where it is when there is no variance at all. */
    const double shift = 1 + 1e-6 * (covariance[0][0] + covariance[1][1] + covariance[2][2]);
    for (int iteration = 0; iteration < POWER_ITERATIONS; iteration++) {
        double next[3];
        for (int i = 0; i < 3; i++) {
            next[i] = dot(covariance[i], axis) + shift * axis[i];
        }
        const double overlap = dot(next, excluded);
        for (int i = 0; i < 3; i++) {
            next[i] -= overlap * excluded[i];
        }
        const double length = sqrt(dot(next, next));
        for (int i = 0; i < 3 && length > 0; i++) {
            axis[i] = next[i] / length;
        }
    }
}

static void nearest_quaternion(double m[3][3], int32_t quaternion[4])
{
    /* Each row is the quaternion times one of its own parts; the longest is the most exact. */
    const double rows[4][4] = {
        {1 + m[0][0] + m[1][1] + m[2][2], m[2][1] - m[1][2], m[0][2] - m[2][0], m[1][0] - m[0][1]},
        {m[2][1] - m[1][2], 1 + m[0][0] - m[1][1] - m[2][2], m[0][1] + m[1][0], m[0][2] + m[2][0]},
        {m[0][2] - m[2][0], m[0][1] + m[1][0], 1 - m[0][0] + m[1][1] - m[2][2], m[1][2] + m[2][1]},
        {m[1][0] - m[0][1], m[0][2] + m[2][0], m[1][2] + m[2][1], 1 - m[0][0] - m[1][1] + m[2][2]}};
    int best = 0;
    for (int i = 1; i < 4; i++) {
        best = rows[i][i] > rows[best][best] ? i : best;
    }
    for (int i = 0; i < 4; i++) {
        const double part = floor(QUATERNION_SCALE * rows[best][i] / rows[best][best] + 0.5);
        quaternion[i] = (int32_t)fmin(fmax(part, -QUATERNION_SCALE), QUATERNION_SCALE);
    }
}

static void find_rotation(const codec_picture *picture, codec_header *header)
{
    static const double nothing[3] = {0, 0, 0};
    double covariance[3][3];
    double axes[3][3] = {{0.57, 0.6, 0.55}, {0.72, -0.03, -0.69}, {0, 0, 0}};
    detail_covariance(picture, covariance);
    principal_axis(covariance, nothing, axes[0]);
    principal_axis(covariance, axes[0], axes[1]);
    for (int i = 0; i < 3; i++) {
        axes[2][i] = axes[0][(i + 1) % 3] * axes[1][(i + 2) % 3] -
                     axes[0][(i + 2) % 3] * axes[1][(i + 1) % 3];
    }
    nearest_quaternion(axes, header->rotation);
}

jscc_status statistics_describe(const codec_context *codec, const codec_picture *picture,
                                codec_header *header, double *contrast)
{
    const jscc_status status = find_range(codec, picture, header);
    if (status != JSCC_OK) {
        return status;
    }
    find_means(picture, header);
    if (colour_components(&picture->format) >= 3) {
        if (header->reversible) {
            header->rotation[0] = 1;
        } else {
            find_rotation(picture, header);
        }
    }
    return find_contrast(picture, contrast);
}
