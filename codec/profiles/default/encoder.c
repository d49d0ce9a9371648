/* The default profile's encoder: from coefficients and a step to a draft. */
#include "codec/profiles/default/profile.h"

#include "codec/base/memory.h"
#include "codec/header/capacity.h"
#include "codec/model/census.h"
#include "codec/model/llr.h"
#include "codec/profiles/default/correction.h"
#include "codec/profiles/default/estimate.h"
#include "codec/profiles/default/quantise.h"
#include "codec/profiles/default/signs.h"
#include "codec/profiles/default/thumbnail.h"
#include "codec/profiles/default/walk.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Finds the corrections that shorten a round's code the most. */

enum { FIT_BIN_WIDTH = 8, FIT_BINS = 2 * PRIOR_LIMIT / FIT_BIN_WIDTH + 1 };

typedef enum bit_role { ROLE_SIGNIFICANCE, ROLE_REFINEMENT, ROLE_SIGN, ROLE_COUNT } bit_role;

/* How often each prior met each bit. */
typedef struct fit_counts {
    uint64_t seen[ROLE_COUNT][FIT_BINS][2];
} fit_counts;

/* What a parameter other than zero costs in the header, which is protected more than the layer. */
#define PARAMETER_BITS 8.0

static size_t bin_of(int32_t llr)
{
    return (size_t)(llr + PRIOR_LIMIT + FIT_BIN_WIDTH / 2) / FIT_BIN_WIDTH;
}

static void fit_count_piece(const trained_walk *walk, const walk_piece *piece, fit_counts *counts)
{
    const int16_t *magnitudes = walk->magnitude_priors + piece->start;
    const int16_t *signs = walk->sign_priors + piece->start;
    const uint8_t *bits = walk->magnitude_bits + piece->start;
    const size_t length = piece->length;
    for (size_t i = 0; i < length; i++) {
        const bool refines = signs[i] == LLR_CERTAIN;
        counts->seen[refines][bin_of(magnitudes[i])][bits[i]]++;
        if (bits[i] > refines) {
            counts->seen[ROLE_SIGN][bin_of(signs[i])][walk->sign_bits[piece->start + i]]++;
        }
    }
}

static double code_length(const llr_tables *tables, const fit_counts *counts, bit_role role,
                          int32_t gain, int32_t bias)
{
    const prior_correction terms = role == ROLE_SIGNIFICANCE
                                       ? correction_of_significance(gain, bias)
                                       : correction_of_balanced(gain);
    double bits = PARAMETER_BITS * ((gain != 0) + (bias != 0));
    for (int32_t bin = 0; bin < FIT_BINS; bin++) {
        const uint64_t *seen = counts->seen[role][bin];
        if (seen[0] + seen[1] > 0) {
            const int32_t llr = correction_apply(bin * FIT_BIN_WIDTH - PRIOR_LIMIT, terms);
            bits += (double)seen[0] * llr_cost(tables, llr, 0) +
                    (double)seen[1] * llr_cost(tables, llr, 1);
        }
    }
    return bits;
}

typedef struct fitted {
    int32_t gain, bias;
} fitted;

static fitted fit_role(const llr_tables *tables, const fit_counts *counts, bit_role role)
{
    const bool has_bias = role == ROLE_SIGNIFICANCE;
    fitted best = {0, 0};
    double least = code_length(tables, counts, role, 0, 0);
    for (int32_t gain = CORRECTION_MIN; gain <= CORRECTION_MAX; gain++) {
        for (int32_t bias = has_bias ? CORRECTION_MIN : 0; bias <= (has_bias ? CORRECTION_MAX : 0);
             bias++) {
            const double bits = code_length(tables, counts, role, gain, bias);
            if (bits < least) {
                least = bits;
                best = (fitted){gain, bias};
            }
        }
    }
    return best;
}

/* Takes the counts of several threads, and zeroes them. */
static void fit_layers(const llr_tables *tables, fit_counts *counts, uint32_t threads,
                       codec_layer *magnitudes, codec_layer *signs)
{
    for (uint32_t thread = 1; thread < threads; thread++) {
        for (size_t i = 0; i < (size_t)ROLE_COUNT * FIT_BINS * 2; i++) {
            counts->seen[i / 2 / FIT_BINS][i / 2 % FIT_BINS][i % 2] +=
                counts[thread].seen[i / 2 / FIT_BINS][i / 2 % FIT_BINS][i % 2];
        }
    }
    const fitted significance = fit_role(tables, counts, ROLE_SIGNIFICANCE);
    magnitudes->gain = significance.gain;
    magnitudes->bias = significance.bias;
    magnitudes->refinement_gain = fit_role(tables, counts, ROLE_REFINEMENT).gain;
    signs->gain = fit_role(tables, counts, ROLE_SIGN).gain;
    memset(counts, 0, threads * sizeof *counts);
}

/* The thumbnail's share of the picture's bits, and its bounds. */
#define THUMBNAIL_SHARE 0.03
#define THUMBNAIL_LEAST_BITS 200.0
#define THUMBNAIL_MOST_BITS 4000.0
/* More rounds give later passes better priors, but each needs a margin of its own. A plane gets
 * two, and four, from these many bits. */
static const double usual_splits[2] = {8000, 250000};
/* They also make the tiers finer. With joint layers, a picture of this many bits can afford that.
 */
static const double fine_splits[2] = {4000, 40000};
#define FINE_SPLITS_FROM 80000.0
/* The picture's squared error over the coefficients': the wavelet is not quite orthonormal, which
 * adds a little more than the estimator takes off. */
#define ERROR_GAIN 1.04

/* Longer codewords need less margin, but fall out of the cache and leave threads idle. */
static const source_measure full_codeword = {.length = 1 << 19, .entropy = 100000};

typedef struct analysis {
    const draft_input *input;
    picture_draft *draft;
    trained_walk walk;
    llr_tables tables;
    fit_counts *counts; /* for each thread */
    /* For each piece of the round. */
    double *removed;
    source_measure *measures;
    codec_layer magnitudes, signs;
    /* Of the layer that is being measured. */
    const int16_t *priors;
    const uint8_t *bits;
    double squared_error;
} analysis;

static void choose_bits(void *context, uint32_t index, uint32_t worker)
{
    analysis *state = context;
    const walk_piece *piece = &state->walk.pieces[index];
    state->removed[index] = quantise_piece(&state->walk, state->input->coefficients, piece);
    if (state->magnitudes.pass_count > 0) {
        fit_count_piece(&state->walk, piece, &state->counts[worker]);
    }
}

static source_measure measure(const llr_tables *tables, const int16_t *priors, const uint8_t *bits,
                              uint32_t length)
{
    float entropy = 0;
    float expected = 0;
    float variance = 0;
    for (size_t i = 0; i < length; i++) {
        if (priors[i] != LLR_CERTAIN) {
            const float one = tables->one[LLR_TABLE_LIMIT + priors[i]];
            entropy += tables->cost_of_zero[LLR_TABLE_LIMIT + priors[i] * (1 - 2 * bits[i])];
            expected += tables->cost_of_zero[LLR_TABLE_LIMIT + priors[i]] +
                        one * (float)priors[i] * (1.0F / LLR_UNIT);
            variance += one * (1 - one);
        }
    }
    return (source_measure){length, entropy, expected, 4 * variance};
}

static void measure_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    analysis *state = context;
    const walk_piece *piece = &state->walk.pieces[index];
    state->measures[index] = measure(&state->tables, state->priors + piece->start,
                                     state->bits + piece->start, piece->length);
}

static jscc_status add_layer(analysis *state, codec_layer layer)
{
    const trained_walk *walk = &state->walk;
    state->priors = layer.kind == LAYER_SIGN ? walk->sign_priors : walk->magnitude_priors;
    state->bits = layer.kind == LAYER_SIGN ? walk->sign_bits : walk->magnitude_bits;
    walk_each_piece(walk, measure_piece, state);
    return draft_add_layer(state->draft, layer, state->bits, state->measures, walk->piece_count,
                           full_codeword);
}

static uint32_t present_psnr(const analysis *state)
{
    const codec_header *header = &state->draft->header;
    return draft_expected_psnr(header, ERROR_GAIN * state->squared_error);
}

static void quantise_round(analysis *state)
{
    walk_each_piece(&state->walk, choose_bits, state);
    for (uint32_t piece = 0; piece < state->walk.piece_count; piece++) {
        state->squared_error -= state->removed[piece];
    }
}

static jscc_status add_round(analysis *state, uint32_t pass_count)
{
    trained_walk *walk = &state->walk;
    if (!walk_predict(walk, pass_count)) {
        return JSCC_ERROR_MEMORY;
    }
    state->magnitudes = (codec_layer){.kind = LAYER_MAGNITUDE,
                                      .plane = walk->plane,
                                      .first_pass = walk->first_pass,
                                      .pass_count = pass_count,
                                      .psnr = present_psnr(state)};
    state->signs = state->magnitudes;
    quantise_round(state);
    state->signs.kind = LAYER_SIGN;
    state->signs.psnr = present_psnr(state);
    fit_layers(&state->tables, state->counts, pool_threads(walk->codec->pool), &state->magnitudes,
               &state->signs);
    correction_apply_layer(walk, &state->magnitudes);
    jscc_status status = JSCC_OK;
    if (header_joins_signs(&state->draft->header)) {
        state->magnitudes.kind = LAYER_JOINT;
        state->magnitudes.psnr = state->signs.psnr;
        status = add_layer(state, state->magnitudes);
        if (status == JSCC_OK && !signs_append(walk, &state->tables, state->draft)) {
            status = JSCC_ERROR_MEMORY;
        }
    } else {
        correction_apply_layer(walk, &state->signs);
        status = add_layer(state, state->magnitudes);
        status = status == JSCC_OK ? add_layer(state, state->signs) : status;
    }
    walk_accept(walk);
    return status;
}

/* Sets the header's number of thumbnail planes, and gives their positions. */
static uint64_t plan_thumbnail(const coefficient_census *census, codec_header *header)
{
    const double step = codec_step(header);
    const double room =
        fmin(fmax(THUMBNAIL_SHARE * census_bits(census, step, 1), THUMBNAIL_LEAST_BITS),
             THUMBNAIL_MOST_BITS);
    position_table positions;
    passes_count_positions(header, positions);
    uint64_t total = 0;
    codec_layer whole = {.plane = header->planes, .pass_count = CODEC_PASSES};
    for (; whole.plane > 1 && census_bits(census, step, whole.plane) <= room &&
           total + header_layer_positions(positions, &whole) <= MAX_THUMBNAIL_POSITIONS;
         whole.plane--) {
        total += header_layer_positions(positions, &whole);
    }
    header->thumbnail_planes = header->planes - whole.plane;
    return total;
}

static jscc_status add_thumbnail(analysis *state)
{
    codec_header *header = &state->draft->header;
    /* A position has a bit and a sign at most. Pages that are not written to cost nothing. */
    const size_t room =
        (size_t)plan_thumbnail(state->input->census, header) * 2 * ARITHMETIC_MOST_BYTES_PER_BIT +
        1;
    header->thumbnail = codec_resize(NULL, room, 1);
    if (header->thumbnail == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    arithmetic_coder coder = arithmetic_writer(header->thumbnail, room);
    for (uint32_t round = 0; round < header->thumbnail_planes * CODEC_PASSES; round++) {
        if (!walk_predict(&state->walk, 1)) {
            return JSCC_ERROR_MEMORY;
        }
        quantise_round(state);
        thumbnail_code_round(&coder, &state->walk);
        walk_accept(&state->walk);
    }
    header->base_psnr = present_psnr(state);
    header->thumbnail_size = header->thumbnail_planes > 0 ? (uint32_t)arithmetic_finish(&coder) : 0;
    return JSCC_OK;
}

static jscc_status add_planes(analysis *state)
{
    codec_header *header = &state->draft->header;
    const coefficient_census *census = state->input->census;
    const double step = codec_step(header);
    const double all_bits = census_bits(census, step, 1) + 1;
    const double *splits =
        header_joins_signs(header) && draft_has_tiers(state->draft) && all_bits >= FINE_SPLITS_FROM
            ? fine_splits
            : usual_splits;
    jscc_status status = add_thumbnail(state);
    for (uint32_t plane = header->planes - header->thumbnail_planes; plane > 0; plane--) {
        const double bits = census_bits(census, step, plane) - census_bits(census, step, plane + 1);
        const uint32_t rounds = bits >= splits[1] ? 4 : (bits >= splits[0] ? 2 : 1);
        for (uint32_t i = 0; status == JSCC_OK && i < rounds; i++) {
            status = add_round(state, CODEC_PASSES / rounds);
        }
        if (status == JSCC_OK) {
            status = codec_context_progress(state->walk.codec,
                                            census_bits(census, step, plane) / all_bits);
        }
    }
    return status;
}

static jscc_status keep_indices(const trained_walk *walk, picture_draft *draft)
{
    const uint64_t count = picture_sample_count(&draft->header.format);
    draft->indices = codec_resize(NULL, count, sizeof *draft->indices);
    if (draft->indices == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    memcpy(draft->indices, walk->values, (size_t)count * sizeof *draft->indices);
    return JSCC_OK;
}

jscc_status trained_analyse(const draft_input *input, bool rebuilds, picture_draft *draft)
{
    codec_header *header = &draft->header;
    analysis *state = quantise_map(input, header) ? codec_alloc(1, sizeof *state) : NULL;
    if (state == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    state->input = input;
    state->draft = draft;
    state->squared_error = input->census->energy;
    state->counts = codec_alloc(pool_threads(input->codec->pool), sizeof *state->counts);
    state->removed = codec_alloc(header->block_count, sizeof *state->removed);
    state->measures = codec_alloc(header->block_count, sizeof *state->measures);
    jscc_status status = JSCC_ERROR_MEMORY;
    if (state->counts != NULL && state->removed != NULL && state->measures != NULL &&
        walk_open(&state->walk, input->codec, header, trained_networks, rebuilds)) {
        llr_tables_init(&state->tables);
        status = add_planes(state);
    }
    if (status == JSCC_OK && rebuilds && header_has_residual(header)) {
        status = keep_indices(&state->walk, draft);
    }
    if (status == JSCC_OK && rebuilds) {
        draft->coefficients = estimate_coefficients(&state->walk, NULL);
    }
    walk_close(&state->walk);
    free(state->counts);
    free(state->removed);
    free(state->measures);
    free(state);
    return status;
}
