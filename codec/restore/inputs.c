#include "codec/restore/inputs.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/subbands.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STORED_DOUBTS = RESTORE_DOUBTS - 1, STORED_ONE = 64, DETAIL_LIMIT = 16 * RESTORE_ONE - 1 };

/* In widths: the estimate of a coefficient that is not significant stays below this. */
#define SIGNIFICANT_FROM 0.62F

/* Adds the width of each coefficient, negated where it is significant, to one stored doubt. */
static void add_doubts(const restore_inputs *inputs, const subband *band, const float *coefficients,
                       const float widths[4], uint32_t slot, float weight)
{
    const uint32_t scale = band->level - 1;
    int8_t amounts[4];
    for (size_t parity = 0; parity < 4; parity++) {
        amounts[parity] = (int8_t)(weight * STORED_ONE * widths[parity] / inputs->unit + 0.5F);
    }
    for (size_t y = 0; y < band->height; y++) {
        int8_t *row = inputs->doubts[scale] + y * inputs->widths[1 + scale] * STORED_DOUBTS + slot;
        for (size_t x = 0; x < band->width; x++) {
            const size_t parity = x % 2 + y % 2 * 2;
            const int sign = 1 - 2 * (fabsf(coefficients[y * band->width + x]) >=
                                      SIGNIFICANT_FROM * widths[parity]);
            row[x * STORED_DOUBTS] = (int8_t)(row[x * STORED_DOUBTS] + sign * amounts[parity]);
        }
    }
}

bool restore_inputs_open(restore_inputs *inputs, const codec_header *header,
                         const coefficient_doubt *doubt, const float *coefficients,
                         uint32_t first_component)
{
    const codec_format *format = &header->format;
    const uint32_t across = maths_divide_up(format->width, 4);
    const uint32_t down = maths_divide_up(format->height, 4);
    *inputs = (restore_inputs){
        .first_component = first_component,
        .components = first_component == 0 && header_mixes_colour(header) ? RESTORE_COMPONENTS : 1,
        .is_complete = doubt->is_complete,
        .unit = doubt->unit,
        .widths = {format->width, 2 * across, across},
        .heights = {format->height, 2 * down, down}};
    for (size_t scale = 0; scale < RESTORE_SCALES; scale++) {
        inputs->doubts[scale] = codec_alloc(
            (uint64_t)inputs->widths[1 + scale] * inputs->heights[1 + scale], STORED_DOUBTS);
        if (inputs->doubts[scale] == NULL) {
            return false;
        }
    }
    const subbands bands = subbands_of(header);
    for (uint32_t number = 1; number < bands.count; number++) {
        const subband *band = &bands.band[number];
        for (uint32_t i = 0; band->level <= RESTORE_SCALES && i < inputs->components; i++) {
            const uint32_t component = first_component + i;
            add_doubts(inputs, band, coefficients + subbands_start(&bands, component, number),
                       doubt->widths[component % 4][band->orientation],
                       i == 0 ? band->orientation - BAND_HL : 2 + i, i == 0 ? 1 : 1.0F / 3);
        }
    }
    return true;
}

/* The last row and column stand in for any beyond them. */
static const float *row_of(const restore_inputs *inputs, uint32_t depth, uint32_t component,
                           uint32_t y)
{
    return inputs->planes[depth][component] +
           (size_t)maths_min(y, inputs->heights[depth] - 1) * inputs->widths[depth];
}

static void take_means(const restore_inputs *inputs, uint32_t scale, uint32_t component)
{
    const uint32_t last = inputs->widths[scale] - 1;
    float *mean = inputs->planes[1 + scale][component];
    for (uint32_t y = 0; y < inputs->heights[1 + scale]; y++) {
        const float *upper = row_of(inputs, scale, component, 2 * y);
        const float *lower = row_of(inputs, scale, component, 2 * y + 1);
        for (uint32_t x = 0; x < inputs->widths[1 + scale]; x++) {
            const uint32_t left = maths_min(2 * x, last);
            const uint32_t right = maths_min(2 * x + 1, last);
            *mean++ = ((upper[left] + upper[right]) + (lower[left] + lower[right])) * 0.25F;
        }
    }
}

bool restore_inputs_see(restore_inputs *inputs, float *planes, float *spare)
{
    size_t sizes[1 + RESTORE_SCALES];
    for (size_t scale = 0; scale <= RESTORE_SCALES; scale++) {
        sizes[scale] = (size_t)inputs->widths[scale] * inputs->heights[scale];
    }
    const uint64_t mean_count = (uint64_t)inputs->components * (sizes[1] + sizes[2]);
    float *means = spare;
    if (means == NULL || mean_count > sizes[0]) {
        means = inputs->own_means = codec_alloc_aligned(mean_count, sizeof *means);
    }
    for (uint32_t i = 0; means != NULL && i < inputs->components; i++) {
        inputs->planes[0][i] = planes + (inputs->first_component + i) * sizes[0];
        for (uint32_t scale = 0; scale < RESTORE_SCALES; scale++) {
            inputs->planes[1 + scale][i] = means;
            means += sizes[1 + scale];
            take_means(inputs, scale, i);
        }
    }
    return means != NULL;
}

void restore_inputs_release(restore_inputs *inputs)
{
    for (size_t scale = 0; scale < RESTORE_SCALES; scale++) {
        free(inputs->doubts[scale]);
    }
    free(inputs->own_means);
    *inputs = (restore_inputs){0};
}

static int16_t detail_of(float difference)
{
    difference = difference < DETAIL_LIMIT ? difference : DETAIL_LIMIT;
    return (int16_t)(difference > -DETAIL_LIMIT ? difference : -DETAIL_LIMIT);
}

static float column_sum(const float *const means[3], uint32_t x)
{
    return (means[0][x] + means[2][x]) + 2 * means[1][x];
}

static void put_details(const restore_inputs *inputs, site_run run, uint32_t component, int16_t *to,
                        size_t stride)
{
    const uint32_t depth = 1 + run.scale;
    const float *const means[3] = {row_of(inputs, depth, component, run.y - (run.y > 0)),
                                   row_of(inputs, depth, component, run.y),
                                   row_of(inputs, depth, component, run.y + 1)};
    const float *upper = row_of(inputs, run.scale, component, 2 * run.y);
    const float *lower = row_of(inputs, run.scale, component, 2 * run.y + 1);
    const uint32_t last = inputs->widths[run.scale] - 1;
    const uint32_t last_site = inputs->widths[depth] - 1;
    /* A mean of four pixels is half of what the wavelet makes of them. */
    const float gain = (float)(RESTORE_ONE << run.scale) / inputs->unit;
    float before = column_sum(means, run.x - (run.x > 0));
    float here = column_sum(means, run.x);
    for (uint32_t x = run.x; x < run.x + run.count; x++, to += 2) {
        const float after = column_sum(means, maths_min(x + 1, last_site));
        const float local = ((before + after) + 2 * here) * (1.0F / 16);
        const uint32_t left = maths_min(2 * x, last);
        const uint32_t right = maths_min(2 * x + 1, last);
        to[0] = detail_of((upper[left] - local) * gain);
        to[1] = detail_of((upper[right] - local) * gain);
        to[stride] = detail_of((lower[left] - local) * gain);
        to[stride + 1] = detail_of((lower[right] - local) * gain);
        before = here;
        here = after;
    }
}

void restore_inputs_details(const restore_inputs *inputs, site_run run, int16_t *to, size_t stride)
{
    for (uint32_t i = 0; i < RESTORE_COMPONENTS; i++, to += 2 * stride) {
        if (i < inputs->components) {
            put_details(inputs, run, i, to, stride);
        } else {
            memset(to, 0, 2 * sizeof *to * run.count);
            memset(to + stride, 0, 2 * sizeof *to * run.count);
        }
    }
}

void restore_inputs_doubts(const restore_inputs *inputs, site_run run, int16_t *to, size_t stride)
{
    const int8_t *stored = inputs->doubts[run.scale] +
                           ((size_t)run.y * inputs->widths[1 + run.scale] + run.x) * STORED_DOUBTS;
    for (size_t x = 0; x < run.count; x++, to += 2) {
        for (size_t i = 0; i < STORED_DOUBTS; i++) {
            to[i / 2 * stride + i % 2] = (int16_t)(*stored++ * (RESTORE_ONE / STORED_ONE));
        }
        to[2 * stride + 1] = inputs->is_complete ? RESTORE_ONE : 0;
    }
}
