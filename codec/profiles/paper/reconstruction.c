#include "codec/profiles/paper/reconstruction.h"

#include "codec/model/sign_evidence.h"

static float *stripe_coefficients(const stripe_model *model, const stripe_run *run)
{
    const codec_segment *segment = run->segment;
    return model->coefficients + subbands_start(&model->bands, segment->component, segment->band) +
           (size_t)run->stripe * STRIPE_ROWS * model->bands.band[segment->band].width;
}

static float chance_shown(const stripe_model *model, const layer_outcome *outcome, size_t position)
{
    return outcome->hard_reconstruction ? (float)outcome->bits[position]
                                        : layer_chance_of_one(&model->tables, outcome, position);
}

/* The paper's formula, which takes all the bits of an index to be independent. */
static void add_independent_bits(const stripe_model *model, const stripe_run *run,
                                 const layer_outcome *outcome)
{
    const subband *band = &model->bands.band[run->segment->band];
    const uint32_t plane = run->segment->plane;
    const float weight = plane == SIGN_PLANE ? 0 : (float)(1U << (plane - 1));
    float *row = stripe_coefficients(model, run);
    for (uint32_t y = 0; y < stripe_rows(band, run->stripe); y++, row += band->width) {
        for (size_t x = 0; x < band->width; x++) {
            const float one = chance_shown(model, outcome, run->start + x * STRIPE_ROWS + y);
            row[x] = plane == SIGN_PLANE ? row[x] * (1 - 2 * one) : row[x] + weight * one;
        }
    }
}

/* A sign bit is not independent of a doubtful magnitude: a 1 proves that it is not zero. */
static void add_signs_as_evidence(const stripe_model *model, const stripe_run *run,
                                  const layer_outcome *outcome)
{
    const subband *band = &model->bands.band[run->segment->band];
    uint16_t chances[CONTEXT_COUNT];
    doubt_tables tables;
    stripe_chances(model, run, chances);
    doubt_tables_init(&tables, &model->contexts, band->orientation, chances);
    float *stripe = stripe_coefficients(model, run);
    uint32_t history = 0;
    for (uint32_t place = 0; place < STRIPE_ROWS * band->width; place++) {
        const doubt_site site = stripe_doubt_site(model, run, place);
        const float nonzero = doubt_chance(site.at->significant);
        if (place % STRIPE_ROWS < stripe_rows(band, run->stripe)) {
            float *value = &stripe[place % STRIPE_ROWS * band->width + place / STRIPE_ROWS];
            const float size_if_nonzero = nonzero > 0 && *value > nonzero ? *value / nonzero : 1;
            *value =
                size_if_nonzero *
                sign_expected(nonzero, doubt_negative_chance(&tables, site, chain_case_of(history)),
                              chance_shown(model, outcome, run->start + place));
        }
        history = history << 1 | outcome->bits[run->start + place];
    }
}

void reconstruction_add_run(const stripe_model *model, const stripe_run *run,
                            const layer_outcome *outcome)
{
    if (run->segment->plane == SIGN_PLANE && model->doubts != NULL &&
        !outcome->hard_reconstruction) {
        add_signs_as_evidence(model, run, outcome);
    } else {
        add_independent_bits(model, run, outcome);
    }
}
