/* The paper's model as its multistage decoder uses it: hard decisions are passed down, whether or
 * not a plane checked out, and soft bits make the picture. */
#include "codec/model/stripes/state.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/wavelet.h"

#include <stdlib.h>

static void close_model(source_model *base)
{
    stripe_model *model = (stripe_model *)base;
    if (model != NULL) {
        free(model->significances);
        free(model->coefficients);
        free(model->runs);
        free(model);
    }
}

static source_model *open_model(const workshop *shop, const codec_header *header, bool keeps_values)
{
    stripe_model *model = codec_alloc(1, sizeof *model);
    if (model == NULL) {
        return NULL;
    }
    model->base = (source_model){shop, header};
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

significance_map stripe_map(const stripe_model *model, uint32_t component, uint32_t band)
{
    return (significance_map){
        model->significances + component * model->maps_size + model->map_origins[band],
        (ptrdiff_t)model->bands.band[band].width + 1, &model->bands.band[band]};
}

static size_t run_length(const stripe_model *model, const stripe_run *run)
{
    return (size_t)STRIPE_ROWS * model->bands.band[run->segment->band].width;
}

static codec_status begin_layer(source_model *base, const codec_layer *layer,
                                const int16_t **priors)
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
                model->length += run_length(model, &run);
            }
        }
    }
    *priors = NULL;
    return CODEC_OK;
}

/* Never quite 0 or 1: a wrong decision above must not derail the planes below. */
static uint16_t chance_of_one(const stripe_model *model, int32_t llr)
{
    return (uint16_t)maths_clamp((int64_t)(llr_one(&model->tables, llr) * 65536), 2, 65534);
}

static void group_chances(const stripe_model *model, const stripe_run *run,
                          uint16_t chances[CONTEXT_COUNT])
{
    const codec_segment *segment = run->segment;
    const uint32_t level_bits =
        segment_level_bits(&model->bands.band[segment->band], segment->stripes_per_group);
    for (uint32_t context = 0; context < segment_contexts(segment->plane); context++) {
        const int32_t llr = segment_level_llr(run->group->levels[context], level_bits);
        chances[context] = chance_of_one(model, llr);
        if (segment->plane == SIGN_PLANE) {
            chances[CODEC_SIGN_CONTEXTS + context] = chance_of_one(model, -llr);
        }
    }
    chances[CONTEXT_KNOWN_ZERO] = chance_of_one(model, LLR_CERTAIN);
}

/* One lane's way through the layer. */
typedef struct lane_cursor {
    const stripe_run *run;
    size_t position, run_end;
    significance_map map;
    uint16_t chances[CONTEXT_COUNT];
} lane_cursor;

static void enter_run(const stripe_model *model, lane_cursor *cursor)
{
    size_t low = 0;
    for (size_t high = model->run_count; high - low > 1;) {
        const size_t middle = (low + high) / 2;
        *(model->runs[middle].start <= cursor->position ? &low : &high) = middle;
    }
    cursor->run = &model->runs[low];
    cursor->run_end = cursor->run->start + run_length(model, cursor->run);
    cursor->map = stripe_map(model, cursor->run->segment->component, cursor->run->segment->band);
    group_chances(model, cursor->run, cursor->chances);
}

static void fill_position(const stripe_model *model, lane_cursor *cursor, uint16_t *ones)
{
    if (cursor->position >= cursor->run_end) {
        enter_run(model, cursor);
    }
    const uint32_t place = (uint32_t)(cursor->position++ - cursor->run->start);
    const stripe_site site =
        contexts_site(&model->contexts, &cursor->map, cursor->run->segment->plane == SIGN_PLANE,
                      place / STRIPE_ROWS, cursor->run->stripe * STRIPE_ROWS + place % STRIPE_ROWS);
#pragma GCC unroll 16
    for (size_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
        ones[chain_case * LANES] = cursor->chances[contexts_pick(&site, (uint32_t)chain_case)];
    }
}

static void fill_chain(const source_model *base, size_t start, const code_graph *graph,
                       uint16_t *ones)
{
    const stripe_model *model = (const stripe_model *)base;
    lane_cursor cursors[LANES];
    for (size_t lane = 0; lane < LANES; lane++) {
        cursors[lane] = (lane_cursor){.position = start + lane * graph->source_groups};
    }
    for (size_t group = 0; group < graph->source_groups; group++) {
        for (size_t lane = 0; lane < LANES; lane++) {
            uint16_t *cases = ones + group * CHAIN_CASES * LANES + lane;
            if (cursors[lane].position < start + graph->source_length) {
                fill_position(model, &cursors[lane], cases);
                continue;
            }
            for (size_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
                cases[chain_case * LANES] = chance_of_one(model, LLR_CERTAIN);
            }
        }
    }
}

typedef struct accept_job {
    stripe_model *model;
    const layer_outcome *outcome;
} accept_job;

static void accept_run(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const accept_job *job = context;
    const stripe_model *model = job->model;
    const stripe_run *run = &model->runs[index];
    const codec_segment *segment = run->segment;
    const significance_map map = stripe_map(model, segment->component, segment->band);
    const uint32_t top = run->stripe * STRIPE_ROWS;
    const float weight = segment->plane == SIGN_PLANE ? 0 : (float)(1U << (segment->plane - 1));
    for (uint32_t y = top; y < maths_min(top + STRIPE_ROWS, map.band->height); y++) {
        const size_t first = run->start + y - top;
        const uint8_t *bits = job->outcome->bits + first;
        uint8_t *significances = map.origin + y * map.stride;
        for (size_t x = 0; segment->plane != SIGN_PLANE && x < map.band->width; x++) {
            significances[x] |= (significances[x] == INSIGNIFICANT) & bits[x * STRIPE_ROWS];
        }
        if (model->coefficients == NULL) {
            continue;
        }
        float *row = model->coefficients + (size_t)y * map.band->width +
                     subbands_start(&model->bands, segment->component, segment->band);
        for (size_t x = 0; x < map.band->width; x++) {
            const float one =
                job->outcome->posteriors != NULL
                    ? llr_one(&model->tables, job->outcome->posteriors[first + x * STRIPE_ROWS])
                    : (float)bits[x * STRIPE_ROWS];
            row[x] = segment->plane == SIGN_PLANE ? row[x] * (1 - 2 * one) : row[x] + weight * one;
        }
    }
}

static codec_status accept_layer(source_model *base, const codec_layer *layer,
                                 const layer_outcome *outcome, bool *goes_on)
{
    stripe_model *model = (stripe_model *)base;
    uint8_t *significances = model->significances;
    const size_t count =
        layer->plane != SIGN_PLANE ? model->maps_size * base->header->format.components : 0;
    for (size_t i = 0; i < count; i++) {
        significances[i] = significances[i] != INSIGNIFICANT ? REFINED : INSIGNIFICANT;
    }
    accept_job job = {model, outcome};
    pool_run(base->shop->pool, (uint32_t)model->run_count, accept_run, &job);
    *goes_on = true;
    return CODEC_OK;
}

static float *take_coefficients(source_model *base)
{
    stripe_model *model = (stripe_model *)base;
    float *coefficients = model->coefficients;
    model->coefficients = NULL;
    base->shop->kernels->scale(coefficients, (float)codec_step(base->header),
                               model->bands.component_size * base->header->format.components);
    return coefficients;
}

const model_functions stripe_functions = {.open = open_model,
                                          .close = close_model,
                                          .begin = begin_layer,
                                          .fill_chain = fill_chain,
                                          .accept = accept_layer,
                                          .take_coefficients = take_coefficients};
