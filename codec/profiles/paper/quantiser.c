#include "codec/profiles/paper/quantiser.h"

#include "codec/base/maths.h"
#include "codec/model/census.h"

#include <math.h>

enum { PAPER_PLANES = 8 };

static float steps_per_unit(const codec_header *header)
{
    return (float)(1 / codec_step(header));
}

static uint32_t nearest(float size)
{
    const float raised = size + 0.5F;
    return (uint32_t)raised;
}

uint32_t scan_planes(const codec_header *header, float peak)
{
    return maths_max(maths_bit_length(nearest(peak * steps_per_unit(header))), PAPER_PLANES);
}

static void fold_turned_signs(stripe_counts *counts)
{
    for (uint32_t context = 0; context < CODEC_SIGN_CONTEXTS; context++) {
        counts->seen[context][0] += counts->seen[CODEC_SIGN_CONTEXTS + context][1];
        counts->seen[context][1] += counts->seen[CODEC_SIGN_CONTEXTS + context][0];
    }
}

double scan_stripe(const stripe_model *model, const float *coefficients,
                   const codec_segment *segment, uint32_t stripe, uint8_t *bits,
                   stripe_counts *counts)
{
    const codec_header *header = model->base.header;
    const significance_map map = stripe_map(model, segment->component, segment->band);
    const float *band =
        coefficients + subbands_start(&model->bands, segment->component, segment->band);
    const float scale = steps_per_unit(header);
    const bool is_sign = segment->plane == SIGN_PLANE;
    const uint32_t shift = is_sign ? 0 : segment->plane - 1;
    uint32_t history = 0;
    double squared_error = 0;
    *counts = (stripe_counts){0};
    for (uint32_t place = 0; place < STRIPE_ROWS * map.band->width; place++) {
        const uint32_t x = place / STRIPE_ROWS;
        const uint32_t y = stripe * STRIPE_ROWS + place % STRIPE_ROWS;
        const float value = y < map.band->height ? band[(size_t)y * map.band->width + x] : 0;
        const float size = fabsf(value) * scale;
        const uint32_t known = nearest(size) >> shift;
        const uint32_t bit = is_sign ? (known != 0) & (value < 0) : known & 1;
        const stripe_site site = contexts_site(&model->contexts, &map, is_sign, x, y);
        const double error = size - (float)(known << shift);
        counts->seen[contexts_pick(&site, chain_case_of(history))][bit]++;
        counts->seen_alone[contexts_pick(&site, 0)][bit]++;
        counts->has_one |= bit;
        bits[place] = (uint8_t)bit;
        history = history << 1 | bit;
        squared_error += error * error;
    }
    if (is_sign) {
        fold_turned_signs(counts);
    }
    return squared_error * census_weight(header, segment->band, segment->component) /
           ((double)scale * scale);
}
