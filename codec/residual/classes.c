#include "codec/residual/classes.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/subbands.h"

#include <math.h>
#include <stdlib.h>

enum { DENSITY_UNIT = 64, QUIET_ACTIVITY = 16, COLOUR_COMPONENTS = 3 };

/* A class takes the variance that the header expects, which costs the fewest bits, unless its share
 * of the coefficients times the square of the error, in half octaves, reaches this. */
#define LEAST_NOTABLE_ERROR 0.0005

/* For each coefficient, how thickly the indices that are not 0 lie around it. */
typedef struct density_map {
    subbands bands;
    uint32_t components;
    uint16_t *densities;
} density_map;

typedef struct place {
    uint32_t component, band, x, y;
} place;

static bool is_inside(const subbands *bands, place at)
{
    return at.x < bands->band[at.band].width && at.y < bands->band[at.band].height;
}

static size_t index_of(const subbands *bands, place at)
{
    return subbands_start(bands, at.component, at.band) +
           (size_t)at.y * bands->band[at.band].width + at.x;
}

static uint32_t density_at(const density_map *map, uint32_t component, uint32_t band, uint32_t x,
                           uint32_t y)
{
    const place at = {component, band, x, y};
    return is_inside(&map->bands, at) ? map->densities[index_of(&map->bands, at)] : 0;
}

/* An index that is not 0 counts 4 for itself, 2 for each side and 1 for each corner. */
static void spread_index(const density_map *map, place centre)
{
    static const uint32_t weights[3] = {1, 2, 1};
    for (uint32_t down = 0; down < 3; down++) {
        for (uint32_t across = 0; across < 3; across++) {
            /* A place before the first wraps round, and so lies outside. */
            const place at = {centre.component, centre.band, centre.x + across - 1,
                              centre.y + down - 1};
            if (is_inside(&map->bands, at)) {
                map->densities[index_of(&map->bands, at)] +=
                    (uint16_t)(DENSITY_UNIT * weights[down] * weights[across]);
            }
        }
    }
}

/* The subband's parent has to be done already. */
static void map_subband(const density_map *map, const int32_t *indices, place at)
{
    const subband *band = &map->bands.band[at.band];
    size_t index = subbands_start(&map->bands, at.component, at.band);
    for (at.y = 0; at.y < band->height; at.y++) {
        for (at.x = 0; at.x < band->width; at.x++, index++) {
            if (indices[index] != 0) {
                spread_index(map, at);
            }
            if (at.band > BAND_HH) {
                map->densities[index] +=
                    (uint16_t)(density_at(map, at.component, at.band - 3, at.x / 2, at.y / 2) / 4);
            }
        }
    }
}

/* The densities at one place of the subbands that are likely to be busy together. */
static uint32_t activity_at(const density_map *map, place at)
{
    uint32_t activity = 4 * density_at(map, at.component, at.band, at.x, at.y);
    const uint32_t level_start = at.band - map->bands.band[at.band].orientation;
    for (uint32_t sibling = BAND_HL; at.band > 0 && sibling <= BAND_HH; sibling++) {
        activity += density_at(map, at.component, level_start + sibling, at.x, at.y);
    }
    for (uint32_t colour = 0; colour < maths_min(map->components, COLOUR_COMPONENTS); colour++) {
        activity += 2 * density_at(map, colour, at.band, at.x, at.y);
    }
    return activity;
}

/* From coarse to fine: the levels from 3 up, level 2, level 1 without HH, and that HH. */
static uint32_t scale_of(const subband *band)
{
    if (band->orientation == BAND_LL || band->level > 2) {
        return 0;
    }
    if (band->level == 2) {
        return 1;
    }
    return band->orientation != BAND_HH ? 2 : 3;
}

static void classify_subband(const density_map *map, const int32_t *indices, place at,
                             uint8_t *classes)
{
    const subband *band = &map->bands.band[at.band];
    const uint32_t component = maths_min(at.component, RESIDUAL_COMPONENTS - 1);
    const uint32_t quietest = 1 + (component * RESIDUAL_SCALES + scale_of(band)) * RESIDUAL_GRADES;
    size_t index = subbands_start(&map->bands, at.component, at.band);
    for (at.y = 0; at.y < band->height; at.y++) {
        for (at.x = 0; at.x < band->width; at.x++, index++) {
            /* Each grade starts at four times the activity of the one before. */
            const uint32_t grade =
                (maths_bit_length(activity_at(map, at) / QUIET_ACTIVITY) + 1) / 2;
            classes[index] = indices[index] != 0
                                 ? 0
                                 : (uint8_t)(quietest + maths_min(grade, RESIDUAL_GRADES - 1));
        }
    }
}

uint8_t *residual_classify(const codec_header *header, const int32_t *indices)
{
    const uint64_t count = picture_sample_count(&header->format);
    const density_map map = {subbands_of(header), header->format.components,
                             codec_alloc(count, sizeof *map.densities)};
    uint8_t *classes = map.densities != NULL ? codec_alloc(count, 1) : NULL;
    const uint32_t parts = classes != NULL ? map.components * map.bands.count : 0;
    for (uint32_t part = 0; part < parts; part++) {
        map_subband(&map, indices, (place){part / map.bands.count, part % map.bands.count, 0, 0});
    }
    for (uint32_t part = 0; part < parts; part++) {
        classify_subband(&map, indices,
                         (place){part / map.bands.count, part % map.bands.count, 0, 0}, classes);
    }
    free(map.densities);
    return classes;
}

static void measure_classes(codec_header *header, const uint8_t *classes, const float *residual)
{
    double sizes[RESIDUAL_MAX_CLASSES] = {0};
    double energies[RESIDUAL_MAX_CLASSES] = {0};
    const uint64_t count = picture_sample_count(&header->format);
    for (size_t i = 0; i < count; i++) {
        sizes[classes[i]]++;
        energies[classes[i]] += (double)residual[i] * residual[i];
    }
    const double step = codec_step(header);
    for (uint32_t number = 0; number < header_residual_classes(header); number++) {
        const double variance = energies[number] / fmax(sizes[number], 1) / (step * step);
        const double exact = fmin(fmax(-2 * maths_log2(variance + 1e-30), 0), RESIDUAL_NO_VARIANCE);
        const uint32_t expected = header_expected_variance(header, number);
        const double error = exact - expected;
        const bool is_notable =
            sizes[number] / (double)count * error * error >= LEAST_NOTABLE_ERROR;
        header->residual.variances[number] = (uint8_t)(is_notable ? exact + 0.5 : expected);
    }
}

jscc_status residual_draft(picture_draft *draft, const float *original)
{
    const uint64_t count = picture_sample_count(&draft->header.format);
    draft->classes = residual_classify(&draft->header, draft->indices);
    free(draft->indices);
    draft->indices = NULL;
    draft->residual = codec_resize(NULL, count, sizeof *draft->residual);
    if (draft->classes == NULL || draft->residual == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    for (size_t i = 0; i < count; i++) {
        draft->residual[i] = original[i] - draft->coefficients[i];
    }
    measure_classes(&draft->header, draft->classes, draft->residual);
    return JSCC_OK;
}

double residual_variance(const codec_header *header, uint32_t class_number)
{
    const double step = codec_step(header);
    return step * step * maths_exp2(header->residual.variances[class_number] / -2.0);
}
