/* The paper's encoder up to the linear codes: quantiser, then probability estimation. */
#include "codec/profiles/paper/profile.h"

#include "codec/base/memory.h"
#include "codec/model/census.h"
#include "codec/profiles/paper/quantiser.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The chain's decoder keeps 32 bytes for each position. */
static const source_measure full_codeword = {.length = 1 << 18, .entropy = INFINITY};

typedef struct analysis {
    const draft_input *input;
    picture_draft *draft;
    stripe_model *model;
    /* The plane so far: its active stripes' bits and measures. */
    uint8_t *bits;
    size_t length;
    source_measure *pieces;
    size_t piece_count;
    double squared_error;
    /* The segment being scanned, by stripe. */
    codec_segment segment;
    stripe_counts *counts;
    double *errors;
} analysis;

static size_t stripe_length(const analysis *state)
{
    return (size_t)STRIPE_ROWS * state->model->bands.band[state->segment.band].width;
}

static void scan_task(void *context, uint32_t stripe, uint32_t worker)
{
    (void)worker;
    analysis *state = context;
    state->errors[stripe] = scan_stripe(
        state->model, state->input->coefficients, &state->segment, stripe,
        state->bits + state->length + stripe * stripe_length(state), &state->counts[stripe]);
}

static bool make_room(codec_header *header, uint32_t more_groups)
{
    codec_segment *segments =
        codec_resize(header->segments, header->segment_count + 1, sizeof *segments);
    header->segments = segments != NULL ? segments : header->segments;
    codec_stripe_group *groups =
        codec_resize(header->groups, (uint64_t)header->group_count + more_groups, sizeof *groups);
    header->groups = groups != NULL ? groups : header->groups;
    return segments != NULL && groups != NULL;
}

/* Fits the groups, and closes up the bits over those that are all zero. */
static bool keep_segment(analysis *state, const segment_counts *counts)
{
    codec_header *header = &state->draft->header;
    codec_segment *segment = &state->segment;
    segment->stripes_per_group = grouping_best_size(counts);
    segment->first_group = header->group_count;
    segment->group_count = (segment_stripes(counts->band) - 1) / segment->stripes_per_group + 1;
    if (!make_room(header, segment->group_count)) {
        return false;
    }
    header->segments[header->segment_count++] = *segment;
    const uint32_t level_bits = segment_level_bits(counts->band, segment->stripes_per_group);
    const size_t length = stripe_length(state);
    const uint8_t *scanned = state->bits + state->length;
    for (uint32_t index = 0; index < segment->group_count; index++) {
        const uint32_t first = index * segment->stripes_per_group;
        const uint32_t stripes = segment_group_stripes(counts->band, segment, index);
        const codec_stripe_group group = grouping_fit(counts, first, stripes, level_bits);
        const double memoryless = grouping_memoryless_bits(counts, first, stripes);
        header->groups[header->group_count++] = group;
        for (uint32_t stripe = first; group.active && stripe < first + stripes; stripe++) {
            memmove(state->bits + state->length, scanned + stripe * length, length);
            state->length += length;
            state->pieces[state->piece_count++] = (source_measure){
                (uint32_t)length, grouping_stripe_bits(counts, stripe, &group, level_bits),
                memoryless / stripes, 0};
        }
    }
    return true;
}

static bool add_segment(analysis *state)
{
    const segment_counts counts = {&state->model->tables,
                                   &state->model->bands.band[state->segment.band],
                                   state->segment.plane, state->counts};
    const uint32_t stripes = segment_stripes(counts.band);
    pool_run(state->input->codec->pool, stripes, scan_task, state);
    bool has_one = false;
    for (uint32_t stripe = 0; stripe < stripes; stripe++) {
        has_one |= state->counts[stripe].has_one;
        state->squared_error += state->errors[stripe];
    }
    return !has_one || keep_segment(state, &counts);
}

static jscc_status add_plane(analysis *state, uint32_t plane)
{
    codec_header *header = &state->draft->header;
    const uint32_t band_count = state->model->bands.count;
    state->length = 0;
    state->piece_count = 0;
    state->squared_error = 0;
    for (uint32_t i = 0; i < header->format.components * band_count; i++) {
        state->segment =
            (codec_segment){.plane = plane, .component = i / band_count, .band = i % band_count};
        if (!add_segment(state)) {
            return JSCC_ERROR_MEMORY;
        }
    }
    const codec_layer layer = {.kind = plane == SIGN_PLANE ? LAYER_SIGN : LAYER_MAGNITUDE,
                               .plane = plane,
                               .pass_count = CODEC_PASSES,
                               .psnr = draft_expected_psnr(header, state->squared_error)};
    const layer_outcome outcome = {.bits = state->bits};
    const int16_t *priors;
    bool goes_on;
    jscc_status status = draft_add_layer(state->draft, layer, state->bits, state->pieces,
                                         state->piece_count, full_codeword);
    if (status == JSCC_OK) {
        status = stripe_functions.begin(&state->model->base, &layer, &priors);
    }
    if (status == JSCC_OK) {
        status = stripe_functions.accept(&state->model->base, &layer, &outcome, &goes_on);
    }
    return status;
}

static bool open_analysis(analysis *state, bool rebuilds)
{
    const codec_header *header = &state->draft->header;
    state->model = (stripe_model *)stripe_functions.open(state->input->codec, header, rebuilds);
    if (state->model == NULL) {
        return false;
    }
    uint64_t stripes = 0;
    for (uint32_t band = 0; band < state->model->bands.count; band++) {
        stripes += segment_stripes(&state->model->bands.band[band]);
    }
    state->bits = codec_alloc(state->model->maps_size, header->format.components);
    state->pieces = codec_alloc(stripes * header->format.components, sizeof *state->pieces);
    state->counts = codec_alloc(stripes, sizeof *state->counts);
    state->errors = codec_alloc(stripes, sizeof *state->errors);
    return state->bits != NULL && state->pieces != NULL && state->counts != NULL &&
           state->errors != NULL;
}

jscc_status stripe_analyse(const draft_input *input, bool rebuilds, picture_draft *draft)
{
    codec_header *header = &draft->header;
    header->planes = scan_planes(header, input->census->peak);
    header->base_psnr = draft_expected_psnr(header, input->census->energy);
    analysis state = {.input = input, .draft = draft};
    jscc_status status = open_analysis(&state, rebuilds) ? JSCC_OK : JSCC_ERROR_MEMORY;
    for (uint32_t done = 0; status == JSCC_OK && done <= header->planes; done++) {
        status = add_plane(&state, header->planes - done);
        if (status == JSCC_OK) {
            status = codec_context_progress(input->codec, (done + 1.0) / (header->planes + 1));
        }
    }
    if (status == JSCC_OK && rebuilds) {
        draft->coefficients = stripe_functions.take_coefficients(&state.model->base);
    }
    stripe_functions.close((source_model *)state.model);
    free(state.bits);
    free(state.pieces);
    free(state.counts);
    free(state.errors);
    return status;
}
