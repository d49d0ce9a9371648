#include "codec/transform/colour.h"

#include <float.h>

/* JPEG 2000's reversible transform. With these biases, rounding down each sum equals its lifting
 * steps, in both directions. */
static const float reversible_forward[3][3] = {{0.25F, 0.5F, 0.25F}, {0, -1, 1}, {1, -1, 0}};
static const float reversible_inverse[3][3] = {
    {1, -0.25F, 0.75F}, {1, -0.25F, -0.25F}, {1, 0.75F, -0.25F}};
#define REVERSIBLE_INVERSE_BIAS 0.75F

/* The orthonormal matrix of a quaternion that is not zero. Row c gives component c. */
static void colour_rotation_matrix(const int32_t quaternion[4], double matrix[3][3])
{
    const int32_t w = quaternion[0];
    const int32_t x = quaternion[1];
    const int32_t y = quaternion[2];
    const int32_t z = quaternion[3];
    const int32_t whole[3][3] = {
        {w * w + x * x - y * y - z * z, 2 * (x * y - w * z), 2 * (x * z + w * y)},
        {2 * (x * y + w * z), w * w - x * x + y * y - z * z, 2 * (y * z - w * x)},
        {2 * (x * z - w * y), 2 * (y * z + w * x), w * w - x * x - y * y + z * z}};
    const double norm = w * w + x * x + y * y + z * z;
    for (int row = 0; row < 3; row++) {
        for (int column = 0; column < 3; column++) {
            matrix[row][column] = whole[row][column] / norm;
        }
    }
}

static void set_weights(const codec_header *header, uint32_t component, bool is_inverse,
                        row_mix *mix)
{
    double matrix[3][3];
    colour_rotation_matrix(header->rotation, matrix);
    for (uint32_t i = 0; i < 3; i++) {
        if (header->reversible) {
            mix->weights[i] = (is_inverse ? reversible_inverse : reversible_forward)[component][i];
        } else {
            mix->weights[i] = (float)(is_inverse ? matrix[i][component] : matrix[component][i]);
        }
    }
}

size_t colour_scratch_size(uint32_t width)
{
    return 3 * ((size_t)width + LANES);
}

static void load_samples(const codec_header *header, const codec_picture *picture,
                         uint32_t component, uint32_t y, float *row)
{
    const size_t width = picture->format.width;
    const size_t stride = picture->format.components;
    const void *start = picture_from(picture, 0, y).samples;
    const int32_t offset = (int32_t)header->offsets[component];
    if (picture->format.depth <= 8) {
        const uint8_t *samples = (const uint8_t *)start + component;
        for (size_t x = 0; x < width; x++) {
            row[x] = (float)(samples[x * stride] - offset);
        }
    } else {
        const uint16_t *samples = (const uint16_t *)start + component;
        for (size_t x = 0; x < width; x++) {
            row[x] = (float)(samples[x * stride] - offset);
        }
    }
}

void colour_read_row(const kernel_table *kernels, const codec_header *header,
                     const codec_picture *picture, uint32_t component, uint32_t y, float *row,
                     float *scratch)
{
    if (component >= 3 || !header_mixes_colour(header)) {
        load_samples(header, picture, component, y, row);
        return;
    }
    const float *in[3];
    for (uint32_t i = 0; i < 3; i++) {
        float *samples = scratch + i * ((size_t)picture->format.width + LANES);
        load_samples(header, picture, i, y, samples);
        in[i] = samples;
    }
    row_mix mix = {.floors = header->reversible, .low = -FLT_MAX, .high = FLT_MAX};
    set_weights(header, component, false, &mix);
    kernels->mix(row, in, &mix, picture->format.width);
}

static void store_samples(const float *row, uint32_t component, uint32_t y, codec_picture *picture)
{
    const size_t width = picture->format.width;
    const size_t stride = picture->format.components;
    void *start = picture_from(picture, 0, y).samples;
    if (picture->format.depth <= 8) {
        uint8_t *samples = (uint8_t *)start + component;
        for (size_t x = 0; x < width; x++) {
            samples[x * stride] = (uint8_t)row[x];
        }
    } else {
        uint16_t *samples = (uint16_t *)start + component;
        for (size_t x = 0; x < width; x++) {
            samples[x * stride] = (uint16_t)row[x];
        }
    }
}

static void snap_alpha(float *row, size_t width, float snap, float opaque)
{
    for (size_t x = 0; x < width; x++) {
        row[x] = row[x] <= snap ? 0 : (row[x] >= opaque - snap ? opaque : row[x]);
    }
}

void colour_write_row(const kernel_table *kernels, const codec_header *header, const float *planes,
                      size_t plane_stride, uint32_t y, codec_picture *picture, float *scratch)
{
    const codec_format *format = &picture->format;
    const float *first_row = planes + (size_t)y * format->width;
    for (uint32_t component = 0; component < format->components; component++) {
        const bool is_mixed = component < 3 && header_mixes_colour(header);
        const bool is_alpha = format->has_alpha && component + 1 == format->components;
        const float opaque = (float)((1U << format->depth) - 1);
        const float *in[3];
        for (uint32_t i = 0; i < 3; i++) {
            in[i] = first_row + (is_mixed ? i : component) * plane_stride;
        }
        row_mix mix = {.weights = {1, 0, 0},
                       .bias = (float)header->offsets[component] +
                               (is_mixed && header->reversible ? REVERSIBLE_INVERSE_BIAS : 0.5F),
                       .floors = true,
                       .low = is_alpha ? 0 : (float)header->sample_min,
                       .high = is_alpha ? opaque : (float)header->sample_max};
        if (is_mixed) {
            set_weights(header, component, true, &mix);
        }
        kernels->mix(scratch, in, &mix, format->width);
        if (is_alpha) {
            snap_alpha(scratch, format->width, (float)header->alpha_snap, opaque);
        }
        store_samples(scratch, component, y, picture);
    }
}
