/* The default profile's model as the decoder uses it. It stops at the first round that fails, since
 * every later prior would rest on guesses, and keeps that round's soft values. */
#include "codec/profiles/default/profile.h"

#include "codec/base/memory.h"
#include "codec/model/llr.h"
#include "codec/model/sign_evidence.h"
#include "codec/profiles/default/correction.h"
#include "codec/profiles/default/estimate.h"
#include "codec/profiles/default/signs.h"
#include "codec/profiles/default/thumbnail.h"

#include <stdlib.h>
#include <string.h>

/* Where a coefficient lies that has just become significant, in bits of its plane. */
#define NEW_MAGNITUDE 1.3F

/* The soft values of the round that failed. */
typedef struct failed_round {
    llr_tables tables;
    float trust[2]; /* in the soft values of its magnitudes and of its signs */
    /* For each position, how far the evidence moves its coefficient, in bits of the plane. */
    float leanings[];
} failed_round;

typedef struct trained_model {
    source_model base;
    trained_walk walk;
    const codec_layer *layer;
    failed_round *failed;
    const int16_t *posteriors; /* while a failed layer is being taken in */
    int16_t *significance;     /* the posteriors of a magnitude layer that failed */
    bool is_hard;              /* the picture takes the decisions of a failed layer for sure */
} trained_model;

static void close_model(source_model *base)
{
    trained_model *model = (trained_model *)base;
    if (model != NULL) {
        walk_close(&model->walk);
        free(model->failed);
        free(model->significance);
        free(model);
    }
}

static bool read_thumbnail(trained_walk *walk)
{
    const codec_header *header = walk->header;
    arithmetic_coder coder = arithmetic_reader(header->thumbnail, header->thumbnail_size);
    for (uint32_t round = 0; round < header->thumbnail_planes * CODEC_PASSES; round++) {
        if (!walk_predict(walk, 1)) {
            return false;
        }
        thumbnail_code_round(&coder, walk);
        walk_accept(walk);
    }
    return true;
}

static source_model *open_model(const codec_context *codec, const codec_header *header,
                                bool keeps_values)
{
    trained_model *model = codec_alloc(1, sizeof *model);
    if (model == NULL) {
        return NULL;
    }
    model->base = (source_model){codec, header};
    if (!walk_open(&model->walk, codec, header, trained_networks, keeps_values) ||
        !read_thumbnail(&model->walk)) {
        close_model(&model->base);
        return NULL;
    }
    return &model->base;
}

/* After a failed magnitude layer, a sign bit is 1 if its coefficient is both new and negative. */
static void soften_sign_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const trained_model *model = context;
    const llr_tables *tables = &model->failed->tables;
    const walk_piece *piece = &model->walk.pieces[index];
    int16_t *priors = model->walk.sign_priors;
    for (size_t i = piece->start; i < piece->start + piece->length; i++) {
        if (priors[i] != LLR_CERTAIN) {
            const int32_t sign =
                correction_apply(priors[i], correction_of_balanced(model->layer->gain));
            const int32_t zero = model->significance[i];
            /* The odds of a 0 are z + s + zs, for odds z of staying zero and s of a plus. */
            const int32_t either = zero + (int32_t)(LLR_UNIT * llr_cost(tables, zero - sign, 0));
            const int32_t llr =
                either + (int32_t)(LLR_UNIT * llr_cost(tables, either - zero - sign, 0));
            priors[i] = zero == LLR_CERTAIN ? LLR_CERTAIN : correction_bounded(llr);
        }
    }
}

static jscc_status begin_layer(source_model *base, const codec_layer *layer, const int16_t **priors)
{
    trained_model *model = (trained_model *)base;
    trained_walk *walk = &model->walk;
    const bool is_sign = layer->kind == LAYER_SIGN;
    walk->least_room = (size_t)header_layer_length(base->header, layer);
    if (!is_sign && !walk_predict(walk, layer->pass_count)) {
        return JSCC_ERROR_MEMORY;
    }
    model->layer = layer;
    if (model->significance != NULL) {
        walk_each_piece(walk, soften_sign_piece, model);
    } else {
        correction_apply_layer(walk, layer);
    }
    if (layer->kind == LAYER_JOINT) {
        signs_spread_priors(walk, layer);
    }
    *priors = is_sign ? walk->sign_priors : walk->magnitude_priors;
    return JSCC_OK;
}

static float chance_of_one(const trained_model *model, const uint8_t *bits,
                           const int16_t *posteriors, size_t position)
{
    return posteriors != NULL && !model->is_hard
               ? llr_one(&model->failed->tables, posteriors[position])
               : (float)bits[position];
}

/* The estimator already expects what the priors do, so only the change from them counts. */
static void lean_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const trained_model *model = context;
    const trained_walk *walk = &model->walk;
    const llr_tables *tables = &model->failed->tables;
    const float *trust = model->failed->trust;
    const bool is_joint = model->layer->kind == LAYER_JOINT;
    for (row_cursor at = {.walk = walk, .piece = &walk->pieces[index]}; walk_next_row(&at);) {
        for (size_t i = 0; i < at.row.count; i++) {
            const size_t position = at.row.position + i;
            const int32_t known = at.row.context[2 * i];
            const float expected = llr_one(tables, walk->magnitude_priors[position]);
            const float one =
                chance_of_one(model, walk->magnitude_bits, model->significance, position);
            const float negative = llr_one(tables, walk->sign_priors[position]);
            /* In a joint layer, a codeword either has all that it holds or no sign at all. */
            const bool is_sure = is_joint && abs(model->significance[position]) == LLR_CERTAIN;
            const float minus = is_joint && !is_sure ? one * negative
                                                     : chance_of_one(model, walk->sign_bits,
                                                                     model->posteriors, position);
            const float sign = sign_expected(one, negative, minus);
            const float weight =
                is_sure ? 1 : trust[known != 0 || is_joint ? LAYER_MAGNITUDE : LAYER_SIGN];
            model->failed->leanings[position] =
                known != 0 ? weight * (known > 0 ? one - expected : expected - one)
                           : weight * NEW_MAGNITUDE * (sign - expected * (1 - 2 * negative));
        }
    }
}

/* The share of the priors' doubt that decoding removed. Where belief propagation got nowhere, its
 * few confident bits come from short cycles, and would only add speckle. */
static float trust_in(const llr_tables *tables, const int16_t *priors, const int16_t *posteriors,
                      size_t length)
{
    double before = 1e-9;
    double after = 0;
    for (size_t i = 0; i < length; i++) {
        before += llr_one(tables, abs(priors[i]));
        after += llr_one(tables, abs(posteriors[i]));
    }
    return after < before ? (float)(1 - after / before) : 0;
}

static bool note_failure(trained_model *model, codec_layer_kind kind, const int16_t *posteriors)
{
    const trained_walk *walk = &model->walk;
    if (model->failed == NULL) {
        model->failed = codec_alloc(1, sizeof *model->failed + walk->length * sizeof(float));
        if (model->failed == NULL) {
            return false;
        }
        llr_tables_init(&model->failed->tables);
        model->failed->trust[LAYER_MAGNITUDE] = 1;
    }
    const int16_t *priors = kind == LAYER_SIGN ? walk->sign_priors : walk->magnitude_priors;
    model->failed->trust[kind] =
        posteriors != NULL && !model->is_hard
            ? trust_in(&model->failed->tables, priors, posteriors, walk->length)
            : 1;
    return true;
}

static jscc_status accept_magnitudes(trained_model *model, const layer_outcome *outcome)
{
    trained_walk *walk = &model->walk;
    memcpy(walk->magnitude_bits, outcome->bits, walk->length);
    if (outcome->posteriors != NULL) {
        model->significance = codec_resize(NULL, walk->length, sizeof(int16_t));
        if (model->significance == NULL ||
            !note_failure(model, LAYER_MAGNITUDE, outcome->posteriors)) {
            return JSCC_ERROR_MEMORY;
        }
        memcpy(model->significance, outcome->posteriors, walk->length * sizeof(int16_t));
    }
    return JSCC_OK;
}

/* The signs of a codeword that failed are lost, since nobody can tell whose they are. */
static jscc_status accept_joint(trained_model *model, const layer_outcome *outcome)
{
    trained_walk *walk = &model->walk;
    const codec_layer *layer = model->layer;
    signs_take(walk, layer, outcome->bits);
    if (outcome->posteriors == NULL) {
        walk_accept(walk);
        return JSCC_OK;
    }
    model->significance = codec_resize(NULL, walk->length, sizeof(int16_t));
    if (model->significance == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    const codec_codeword *codeword = &walk->header->codewords[layer->first_codeword];
    for (size_t from = 0, to = 0; to < walk->length; codeword++) {
        memcpy(model->significance + to, outcome->posteriors + from,
               header_positions_in(codeword) * sizeof(int16_t));
        from += codeword->source_length;
        to += header_positions_in(codeword);
    }
    if (!walk_predict(walk, layer->pass_count) ||
        !note_failure(model, LAYER_MAGNITUDE, model->significance)) {
        return JSCC_ERROR_MEMORY;
    }
    walk_each_piece(walk, lean_piece, model);
    return JSCC_OK;
}

static jscc_status accept_layer(source_model *base, const codec_layer *layer,
                                const layer_outcome *outcome, bool *goes_on)
{
    trained_model *model = (trained_model *)base;
    trained_walk *walk = &model->walk;
    *goes_on = true;
    model->is_hard = outcome->hard_reconstruction;
    if (layer->kind == LAYER_MAGNITUDE) {
        return accept_magnitudes(model, outcome);
    }
    if (layer->kind == LAYER_JOINT) {
        *goes_on = outcome->posteriors == NULL;
        return accept_joint(model, outcome);
    }
    memcpy(walk->sign_bits, outcome->bits, walk->length);
    if (outcome->posteriors == NULL && model->failed == NULL) {
        walk_accept(walk);
        return JSCC_OK;
    }
    *goes_on = false;
    /* Predicting again brings back the priors that the corrections overwrote. */
    if (!note_failure(model, LAYER_SIGN, outcome->posteriors) ||
        !walk_predict(walk, layer->pass_count)) {
        return JSCC_ERROR_MEMORY;
    }
    model->posteriors = outcome->posteriors;
    walk_each_piece(walk, lean_piece, model);
    return JSCC_OK;
}

static const int16_t *sign_priors(const source_model *base)
{
    return ((const trained_model *)base)->walk.sign_priors;
}

static const int32_t *indices(const source_model *base)
{
    return ((const trained_model *)base)->walk.values;
}

static float *take_coefficients(source_model *base)
{
    trained_model *model = (trained_model *)base;
    return estimate_coefficients(&model->walk,
                                 model->failed != NULL ? model->failed->leanings : NULL);
}

const model_functions trained_functions = {.open = open_model,
                                           .close = close_model,
                                           .begin = begin_layer,
                                           .sign_priors = sign_priors,
                                           .accept = accept_layer,
                                           .indices = indices,
                                           .take_coefficients = take_coefficients};
