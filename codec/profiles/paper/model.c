/* The paper's model as its multistage decoder uses it: each plane's outcome becomes the contexts of
 * those below. The paper passes hard decisions down; here a plane that fails passes its doubt. */
#include "codec/profiles/paper/profile.h"

#include "codec/base/memory.h"
#include "codec/profiles/paper/chain.h"
#include "codec/profiles/paper/reconstruction.h"
#include "codec/transform/wavelet.h"

#include <stdlib.h>

static void close_model(source_model *base)
{
    stripe_model *model = (stripe_model *)base;
    if (model != NULL) {
        free(model->significances);
        free(model->doubts);
        free(model->coefficients);
        free(model->runs);
        free(model);
    }
}

static source_model *open_model(const codec_context *codec, const codec_header *header,
                                bool keeps_values)
{
    stripe_model *model = codec_alloc(1, sizeof *model);
    if (model == NULL) {
        return NULL;
    }
    model->base = (source_model){codec, header};
    model->bands = subbands_of(header);
    contexts_init(&model->contexts);
    llr_tables_init(&model->tables);
    uint64_t stripes = 0;
    for (uint32_t index = 0; index < model->bands.count; index++) {
        const subband *band = &model->bands.band[index];
        model->map_origins[index] = model->maps_size + band->width + 2;
        model->maps_size += ((size_t)band->width + 1) * (band->height + STRIPE_ROWS + 2) + 1;
        stripes += segment_stripes(band);
    }
    model->significances = codec_alloc(model->maps_size, header->format.components);
    model->runs = codec_alloc(stripes * header->format.components, sizeof *model->runs);
    model->coefficients = keeps_values ? wavelet_new_coefficients(header) : NULL;
    if (model->significances == NULL || model->runs == NULL ||
        (keeps_values && model->coefficients == NULL)) {
        close_model(&model->base);
        return NULL;
    }
    return &model->base;
}

static jscc_status begin_layer(source_model *base, const codec_layer *layer, const int16_t **priors)
{
    stripe_model *model = (stripe_model *)base;
    const codec_header *header = base->header;
    model->run_count = 0;
    model->length = 0;
    for (uint32_t index = 0; index < header->segment_count; index++) {
        const codec_segment *segment = &header->segments[index];
        const uint32_t stripes = segment_stripes(&model->bands.band[segment->band]);
        for (uint32_t stripe = 0; segment->plane == layer->plane && stripe < stripes; stripe++) {
            const stripe_run run = {
                model->length, stripe, segment,
                &header->groups[segment->first_group + stripe / segment->stripes_per_group]};
            if (run.group->active) {
                model->runs[model->run_count++] = run;
                model->length += stripe_run_length(model, &run);
            }
        }
    }
    *priors = NULL;
    return JSCC_OK;
}

typedef struct accept_job {
    stripe_model *model;
    const layer_outcome *outcome;
} accept_job;

static void note_significance(const stripe_model *model, const stripe_run *run, const uint8_t *bits)
{
    const significance_map map = stripe_map(model, run->segment->component, run->segment->band);
    for (uint32_t y = 0; y < stripe_rows(map.band, run->stripe); y++) {
        uint8_t *significances =
            map.origin + (ptrdiff_t)(run->stripe * STRIPE_ROWS + y) * map.stride;
        const uint8_t *row = bits + run->start + y;
        for (size_t x = 0, width = map.band->width; x < width; x++) {
            significances[x] |= (significances[x] == INSIGNIFICANT) & row[x * STRIPE_ROWS];
        }
    }
}

static void note_doubt(const stripe_model *model, const stripe_run *run,
                       const layer_outcome *outcome)
{
    const subband *band = &model->bands.band[run->segment->band];
    for (uint32_t y = 0; y < stripe_rows(band, run->stripe); y++) {
        significance_doubt *doubts = stripe_doubt_site(model, run, y).at;
        for (size_t x = 0; x < band->width; x++) {
            doubts[x] =
                doubt_after(doubts[x], layer_chance_of_one(&model->tables, outcome,
                                                           run->start + x * STRIPE_ROWS + y));
        }
    }
}

static void accept_run(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const accept_job *job = context;
    const stripe_model *model = job->model;
    const stripe_run *run = &model->runs[index];
    if (run->segment->plane != SIGN_PLANE && model->doubts != NULL) {
        note_doubt(model, run, job->outcome);
    } else if (run->segment->plane != SIGN_PLANE) {
        note_significance(model, run, job->outcome->bits);
    }
    if (model->coefficients != NULL) {
        reconstruction_add_run(model, run, job->outcome);
    }
}

/* Before a plane is taken in, no coefficient is new any more. False when memory runs out. */
static bool age_significances(stripe_model *model, bool has_failed)
{
    const size_t count = model->maps_size * model->base.header->format.components;
    uint8_t *significances = model->significances;
    if (model->doubts != NULL) {
        for (size_t i = 0; i < count; i++) {
            model->doubts[i].newly = 0;
        }
    } else if (has_failed) {
        model->doubts = codec_alloc(count, sizeof *model->doubts);
        for (size_t i = 0; model->doubts != NULL && i < count; i++) {
            model->doubts[i].significant = significances[i] != INSIGNIFICANT ? DOUBT_SURE : 0;
        }
    } else {
        for (size_t i = 0; i < count; i++) {
            significances[i] = significances[i] != INSIGNIFICANT ? REFINED : INSIGNIFICANT;
        }
    }
    return !has_failed || model->doubts != NULL;
}

static jscc_status accept_layer(source_model *base, const codec_layer *layer,
                                const layer_outcome *outcome, bool *goes_on)
{
    stripe_model *model = (stripe_model *)base;
    if (layer->plane != SIGN_PLANE && !age_significances(model, outcome->posteriors != NULL)) {
        return JSCC_ERROR_MEMORY;
    }
    accept_job job = {model, outcome};
    pool_run(base->codec->pool, (uint32_t)model->run_count, accept_run, &job);
    *goes_on = true;
    return JSCC_OK;
}

static float *take_coefficients(source_model *base)
{
    stripe_model *model = (stripe_model *)base;
    float *coefficients = model->coefficients;
    model->coefficients = NULL;
    base->codec->kernels->scale(coefficients, (float)codec_step(base->header),
                                model->bands.component_size * base->header->format.components);
    return coefficients;
}

const model_functions stripe_functions = {.open = open_model,
                                          .close = close_model,
                                          .begin = begin_layer,
                                          .fill_chain = chain_fill,
                                          .accept = accept_layer,
                                          .take_coefficients = take_coefficients};
