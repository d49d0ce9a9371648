/* Evidence to pixels. */
#include "codec/codec.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/decode/multistage.h"
#include "codec/decode/retry.h"
#include "codec/decode/shortfall.h"
#include "codec/profiles/profiles.h"
#include "codec/residual/classes.h"
#include "codec/residual/refine.h"
#include "codec/restore/restore.h"
#include "codec/transform/wavelet.h"

#include <math.h>
#include <stdlib.h>

enum {
    /* Enough to get the soft values out of a codeword that has too little evidence to decode. */
    HOPELESS_ITERATIONS = 3,
    LAYER_SHARE_PERCENT = 70
};

#define HOPELESS_BELOW 0.93

typedef struct decoding {
    const codec_request *request;
    const codec_context *codec;
    evidence *evidence;
    codec_decoded *decoded;
    heard_codeword *heard; /* for each codeword, without its ratios */
    double information;
    uint64_t heard_bits, planned_bits;
    uint32_t tallied;      /* codewords that are in those sums */
    bool has_failed;       /* a codeword that is not short */
    refinement refinement; /* empty without cells; it has classes if it is to be used */
} decoding;

/* The header has only each layer's entropy. Its codewords share it as they share channel bits, or
 * where some are short, more roughly, as they share positions. */
static double entropy_of(const codec_header *header, const codec_layer *layer, uint32_t index)
{
    const codec_codeword *codeword = &header->codewords[index];
    const double entropy = (double)layer->entropy_bits;
    return header_layer_is_short(header, layer)
               ? entropy * codeword->source_length / (double)header_layer_length(header, layer)
               : entropy * codeword->channel_bits /
                     (double)header_layer_channel_bits(header, layer);
}

static bool attempt(const decoding *state, codeword_task *task, bool may_retry)
{
    const codec_header *header = state->request->header;
    const code_graph graph = codeword_graph(header, &header->codewords[task->index]);
    heard_codeword *heard = &state->heard[task->index];
    if (!gather_codeword(state->evidence, task->index + 1, heard)) {
        return false;
    }
    const double entropy = entropy_of(header, task->layer, task->index);
    const uint32_t limit = state->codec->runtime->limits.max_iterations;
    const bool is_hopeless = heard->information < HOPELESS_BELOW * entropy &&
                             !header_layer_is_short(header, task->layer);
    const uint32_t worthwhile = is_hopeless ? HOPELESS_ITERATIONS : PROPAGATE_MAX_ITERATIONS;
    code_problem problem = task->problem;
    problem.graph = &graph;
    problem.channel = heard->llrs;
    problem.channel_count = heard->count;
    problem.finishes = true;
    problem.max_iterations = limit > 0 ? maths_min(limit, worthwhile) : worthwhile;
    bool has_memory = code_propagate(state->codec->kernels, &problem, &task->solution);
    if (has_memory && !task->solution.checks_out && may_retry) {
        const doubted_codeword doubted = {task->layer->kind == LAYER_SIGN, entropy,
                                          heard->information, task->sign_priors};
        has_memory = reweigh_codeword(state->codec->kernels, &state->evidence->tables, problem,
                                      &doubted, &task->solution);
    }
    if (has_memory && !task->solution.checks_out && may_retry &&
        !header_is_short(&header->codewords[task->index])) {
        has_memory =
            retry_codeword(state->codec->kernels, problem, heard, entropy, &task->solution);
    }
    free(heard->llrs);
    heard->llrs = NULL;
    return has_memory;
}

static bool solve(void *context, codeword_task *task)
{
    const decoding *state = context;
    const codec_request *request = state->request;
    /* Below a layer that failed, the priors are to blame and not the channel. */
    const bool may_retry = !state->has_failed;
    bool has_memory = attempt(state, task, may_retry && request->vary == NULL);
    while (has_memory && !task->solution.checks_out && may_retry && request->vary != NULL &&
           request->vary(request->user, task->index + 1)) {
        has_memory = attempt(state, task, false);
    }
    return has_memory;
}

static void tally_next(decoding *state)
{
    const uint32_t index = state->tallied++;
    state->information += state->heard[index].planned_information;
    state->heard_bits += state->heard[index].planned_heard;
    state->planned_bits += state->request->header->codewords[index].channel_bits;
}

/* In progressive order, the layers that were given up crossed another link than the first ones. */
static bool tally_untried(decoding *state, uint32_t layer_count)
{
    const codec_layer *last =
        layer_count != 0 ? &state->request->header->layers[layer_count - 1] : NULL;
    while (last != NULL && state->tallied < last->first_codeword + last->codeword_count) {
        heard_codeword *heard = &state->heard[state->tallied];
        if (!gather_codeword(state->evidence, state->tallied + 1, heard)) {
            return false;
        }
        free(heard->llrs);
        heard->llrs = NULL;
        tally_next(state);
    }
    return true;
}

static bool review(void *context, codeword_task *task)
{
    decoding *state = context;
    const codec_codeword *codeword = &state->request->header->codewords[task->index];
    tally_next(state);
    if (!task->solution.checks_out) {
        state->has_failed |= !header_is_short(codeword);
        return true;
    }
    const bool has_memory = evidence_learn(state->evidence, task->index + 1, task->solution.source);
    if (state->request->keep_source) {
        state->decoded->source.words[task->index + 1] =
            (codec_bits){codeword->source_length, task->solution.source};
        task->solution.source = NULL;
    }
    return has_memory;
}

/* A layer of plane 0 has the signs of every plane, and no magnitude is of use without it. */
static bool serves_all_planes(const codec_layer *layer)
{
    return layer->plane == 0;
}

/* Halving the sides halves the effect of each plane on what is left, so a plane can go. */
static uint32_t layers_wanted(const codec_header *header, uint32_t reduce)
{
    uint32_t count = header->layer_count;
    while (count > 0 && !serves_all_planes(&header->layers[count - 1]) &&
           header->layers[count - 1].plane <= reduce) {
        count--;
    }
    return count;
}

static double expected_psnr(const decoding *state)
{
    const codec_header *header = state->request->header;
    const codec_decoded *decoded = state->decoded;
    const uint32_t count = header->layer_count;
    const bool has_signs = count == 0 || !serves_all_planes(&header->layers[count - 1]) ||
                           decoded->layer_ok[count - 1];
    uint32_t psnr = header->base_psnr;
    for (uint32_t i = 0;
         has_signs && i < decoded->layers_tried && (decoded->layer_ok[i] || !state->has_failed);
         i++) {
        psnr = header->layers[i].psnr;
    }
    return psnr == CODEC_PSNR_EXACT ? INFINITY : (double)psnr / CODEC_PSNR_UNIT;
}

/* A top-up adds the same share to every codeword, so the neediest one decides. Its bits are taken
 * to be worth as much as those so far. */
static double share_needed(const decoding *state)
{
    const codec_header *header = state->request->header;
    const double quality = state->information > 0 ? state->information / (double)state->heard_bits
                                                  : codec_channel_capacity(header->channel);
    double most = 0;
    for (uint32_t i = 0; i < state->decoded->layers_tried; i++) {
        const codec_layer *layer = &header->layers[i];
        if (header_layer_is_short(header, layer)) {
            return NAN;
        }
        for (uint32_t j = 0; !state->decoded->layer_ok[i] && j < layer->codeword_count; j++) {
            const uint32_t index = layer->first_codeword + j;
            most = fmax(most, codeword_shortfall(header, &header->codewords[index],
                                                 entropy_of(header, layer, index),
                                                 &state->heard[index], quality));
        }
    }
    return most;
}

static bool keep_header(const codec_header *header, codec_words *source)
{
    source->words = codec_alloc(header->codeword_count + 1, sizeof *source->words);
    source->count = source->words != NULL ? header->codeword_count + 1 : 0;
    uint32_t size = 0;
    if (source->words == NULL ||
        codec_header_pack(header, &source->words[0].bytes, &size, NULL) != JSCC_OK) {
        return false;
    }
    source->words[0].count = 8 * size;
    return true;
}

/* Without all the indices, nobody can tell which coefficient a symbol belongs to. */
static bool can_refine(const decoding *state)
{
    const codec_decoded *decoded = state->decoded;
    return state->refinement.cells.cells != NULL && state->request->reduce == 0 &&
           decoded->layers_ok == state->request->header->layer_count &&
           isfinite(decoded->expected_psnr);
}

static jscc_status take_coefficients(decoding *state, source_model *model, float **coefficients)
{
    const codec_header *header = state->request->header;
    const model_functions *functions = codec_profile_info_of(header->profile)->model;
    if (!can_refine(state)) {
        *coefficients = functions->take_coefficients(model);
        return JSCC_OK;
    }
    refinement *job = &state->refinement;
    job->classes = residual_classify(header, functions->indices(model));
    job->coefficients = wavelet_new_coefficients(header);
    if (job->classes == NULL || job->coefficients == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    *coefficients = functions->take_coefficients(model);
    memcpy(job->coefficients, *coefficients,
           (size_t)picture_sample_count(&header->format) * sizeof(float));
    return JSCC_OK;
}

static jscc_status decode_layers(decoding *state, uint32_t reduce, float **coefficients)
{
    const codec_request *request = state->request;
    const codec_header *header = request->header;
    const model_functions *functions = codec_profile_info_of(header->profile)->model;
    codec_decoded *decoded = state->decoded;
    decoded->layers_tried = layers_wanted(header, reduce);
    state->evidence = evidence_open(request);
    state->heard = codec_alloc(header->codeword_count, sizeof *state->heard);
    const multistage_plan plan = {.codec = state->codec,
                                  .model =
                                      functions->open(state->codec, header, !request->skip_picture),
                                  .layer_count = decoded->layers_tried,
                                  .hard_reconstruction = request->hard_reconstruction,
                                  .context = state,
                                  .solve = solve,
                                  .review = review};
    jscc_status status = JSCC_ERROR_MEMORY;
    if (state->evidence != NULL && state->heard != NULL && plan.model != NULL &&
        (!request->keep_source || keep_header(header, &decoded->source))) {
        status = multistage_run(&plan, decoded->layer_ok);
    }
    if (status == JSCC_OK && !tally_untried(state, decoded->layers_tried)) {
        status = JSCC_ERROR_MEMORY;
    }
    if (status == JSCC_OK) {
        for (uint32_t layer = 0; layer < decoded->layers_tried; layer++) {
            decoded->layers_ok += decoded->layer_ok[layer];
        }
        decoded->expected_psnr = expected_psnr(state);
        decoded->share_needed = share_needed(state);
        decoded->channel_estimate = evidence_channel(state->evidence, state->information,
                                                     state->heard_bits, state->planned_bits);
        decoded->share_heard =
            state->planned_bits > 0 ? (double)state->heard_bits / (double)state->planned_bits : 1;
        decoded->noise = evidence_channel(state->evidence, state->information, state->heard_bits,
                                          state->heard_bits);
        status =
            request->skip_picture ? JSCC_OK : take_coefficients(state, plan.model, coefficients);
    }
    functions->close(plan.model);
    evidence_close(state->evidence);
    free(state->heard);
    return status;
}

static bool restores(const codec_request *request, bool is_complete)
{
    const codec_header *header = request->header;
    if (request->restoring == RESTORE_NEVER || request->reduce > 0 || !restore_suits(header) ||
        codec_profile_info_of(header->profile)->doubt == NULL) {
        return false;
    }
    return request->restoring == RESTORE_ALWAYS || !is_complete ||
           (header_may_restore(header) && !header->is_best_unfiltered);
}

static jscc_status make_picture(const decoding *state, uint32_t reduce, float *coefficients)
{
    const codec_request *request = state->request;
    const codec_header *header = request->header;
    codec_decoded *decoded = state->decoded;
    uint32_t sound_layers = 0;
    while (sound_layers < header->layer_count && decoded->layer_ok[sound_layers]) {
        sound_layers++;
    }
    decoded->picture = request->target != NULL ? *request->target : (codec_picture){0};
    decoded->is_restored = restores(request, sound_layers == header->layer_count);
    if (!decoded->is_restored) {
        return wavelet_synthesise(state->codec, header, coefficients, reduce, &decoded->picture);
    }
    const coefficient_doubt doubt =
        codec_profile_info_of(header->profile)->doubt(header, sound_layers);
    return restore_synthesise(state->codec, header, &doubt, coefficients, &decoded->picture, NULL);
}

static jscc_status decode_picture(decoding *state, codec_context *codec)
{
    const uint32_t reduce = maths_min(state->request->reduce, state->request->header->levels);
    float *coefficients = NULL;
    codec_context_stage(codec, LAYER_SHARE_PERCENT / 100.0);
    jscc_status status = decode_layers(state, reduce, &coefficients);
    if (coefficients != NULL) {
        codec_context_stage(codec, 0.99);
        status = make_picture(state, reduce, coefficients);
        free(coefficients);
    }
    return status;
}

/* Spans that may still change cannot be added up beforehand, so their values serve as soft bits. */
static bool has_cells(const codec_request *request)
{
    if (request->vary != NULL) {
        return false;
    }
    bool found = false;
    for (size_t i = 0; header_has_residual(request->header) && i < request->reception_count; i++) {
        found |= cells_are_in(&request->receptions[i]);
    }
    return found;
}

/* The layers are decoded from the receptions of bits, and from one more that stands for all cells.
 */
static jscc_status decode_with_cells(decoding *state, codec_context *codec)
{
    const codec_request *given = state->request;
    cell_table *cells = &state->refinement.cells;
    codec_span *soft_bits =
        cells_gather(cells, given->header, given->receptions, given->reception_count)
            ? cells_as_soft_bits(cells, cells_residual_power(given->header))
            : NULL;
    codec_reception *receptions = codec_alloc(given->reception_count, sizeof *receptions);
    jscc_status status = JSCC_ERROR_MEMORY;
    if (soft_bits != NULL && receptions != NULL) {
        size_t count = 0;
        for (size_t i = 0; i < given->reception_count; i++) {
            if (!cells_are_in(&given->receptions[i])) {
                receptions[count++] = given->receptions[i];
            }
        }
        receptions[count++] = (codec_reception){.spans = soft_bits, .span_count = cells->words};
        codec_request request = *given;
        request.receptions = receptions;
        request.reception_count = count;
        request.keep_source = true;
        /* What the residual is worth shows only on the way to the picture. */
        request.skip_picture = given->skip_picture && given->keep_source;
        state->request = &request;
        status = decode_picture(state, codec);
        state->request = given;
    }
    if (status == JSCC_OK && state->refinement.classes != NULL) {
        status = residual_refine(codec, given->header, &state->refinement, state->decoded);
    }
    if (!given->keep_source) {
        codec_words_release(&state->decoded->source);
    }
    if (given->skip_picture) {
        free(state->decoded->picture.samples);
        state->decoded->picture = (codec_picture){0};
    }
    refinement_release(&state->refinement);
    free(receptions);
    free(soft_bits);
    return status;
}

jscc_status codec_decode(const codec_request *request, const codec_runtime *runtime,
                         codec_decoded *decoded, jscc_error *error)
{
    *decoded = (codec_decoded){0};
    jscc_status status = codec_simd_check(error);
    if (status == JSCC_OK) {
        status = codec_header_validate(request->header, &runtime->limits, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    codec_context codec = codec_context_open(runtime, error);
    decoding state = {.request = request, .codec = &codec, .decoded = decoded};
    status =
        has_cells(request) ? decode_with_cells(&state, &codec) : decode_picture(&state, &codec);
    if (status == JSCC_OK) {
        codec_context_stage(&codec, 1);
        status = codec_context_progress(&codec, 1);
    }
    if (status != JSCC_OK) {
        free(request->target == NULL ? decoded->picture.samples : NULL);
        codec_words_release(&decoded->source);
        *decoded = (codec_decoded){0};
    }
    return codec_context_close(&codec, status);
}
