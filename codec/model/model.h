/* What the multistage decoder needs of a source model: priors for each layer, given those before
 * it, and in the end the coefficients. Each profile has one. */
#ifndef CODEC_MODEL_MODEL_H
#define CODEC_MODEL_MODEL_H

#include "codec/code/graph.h"
#include "codec/model/llr.h"
#include "codec/runtime/context.h"

typedef struct source_model source_model;

/* What came of one layer, for each of its positions. */
typedef struct layer_outcome {
    const uint8_t *bits;       /* hard decisions, a byte each */
    const int16_t *posteriors; /* NULL if the whole layer checked out */
    /* The picture is to be made from `bits` alone. Later priors still use the posteriors. */
    bool hard_reconstruction;
} layer_outcome;

static inline float layer_chance_of_one(const llr_tables *tables, const layer_outcome *outcome,
                                        size_t position)
{
    return outcome->posteriors != NULL ? llr_one(tables, outcome->posteriors[position])
                                       : (float)outcome->bits[position];
}

typedef struct model_functions {
    /* `keeps_values` is false when no coefficients will be asked for. NULL without memory. */
    source_model *(*open)(const codec_context *codec, const codec_header *header,
                          bool keeps_values);
    void (*close)(source_model *model);
    /* Layers are begun and accepted in order. `priors` is set to NULL if the model has a chain. */
    jscc_status (*begin)(source_model *model, const codec_layer *layer, const int16_t **priors);
    /* Once a magnitude layer is begun: LLR_CERTAIN at each position that is significant already.
     * NULL if the model has a chain. */
    const int16_t *(*sign_priors)(const source_model *model);
    /* The chain's `ones` for a codeword that starts at this position of the layer. Threads may call
     * it side by side. NULL if the model has no chain. */
    void (*fill_chain)(const source_model *model, size_t start, const code_graph *graph,
                       uint16_t *ones);
    /* Sets `goes_on` to whether the next layer is worth trying. */
    jscc_status (*accept)(source_model *model, const codec_layer *layer,
                          const layer_outcome *outcome, bool *goes_on);
    /* The indices, laid out as coefficients, once all layers have checked out and until the
     * coefficients are taken. NULL in a profile that can have no residual. */
    const int32_t *(*indices)(const source_model *model);
    /* Hands over coefficients as wavelet_new_coefficients() makes them. */
    float *(*take_coefficients)(source_model *model);
} model_functions;

/* Every model starts with this. */
struct source_model {
    const codec_context *codec;
    const codec_header *header;
};

#endif
