/* What the multistage decoder needs of a source model: priors for each layer, given those before
 * it, and in the end the coefficients. Each profile has one. */
#ifndef CODEC_MODEL_MODEL_H
#define CODEC_MODEL_MODEL_H

#include "codec/base/workshop.h"
#include "codec/code/graph.h"

typedef struct source_model source_model;

/* What came of one layer, for each of its positions. */
typedef struct layer_outcome {
    const uint8_t *bits;       /* hard decisions, a byte each */
    const int16_t *posteriors; /* NULL if the whole layer checked out */
} layer_outcome;

typedef struct model_functions {
    /* `keeps_values` is false when no coefficients will be asked for. NULL without memory. */
    source_model *(*open)(const workshop *shop, const codec_header *header, bool keeps_values);
    void (*close)(source_model *model);
    /* Layers are begun and accepted in order. `priors` is set to NULL if the model has a chain. */
    codec_status (*begin)(source_model *model, const codec_layer *layer, const int16_t **priors);
    /* The chain's `ones` for a codeword that starts at this position of the layer. Threads may call
     * it side by side. NULL if the model has no chain. */
    void (*fill_chain)(const source_model *model, size_t start, const code_graph *graph,
                       uint16_t *ones);
    /* Sets `goes_on` to whether the next layer is worth trying. */
    codec_status (*accept)(source_model *model, const codec_layer *layer,
                           const layer_outcome *outcome, bool *goes_on);
    /* Hands over coefficients as wavelet_new_coefficients() makes them. */
    float *(*take_coefficients)(source_model *model);
} model_functions;

/* Every model starts with this. */
struct source_model {
    const workshop *shop;
    const codec_header *header;
};

extern const model_functions trained_functions, stripe_functions;

static inline const model_functions *model_of(codec_profile profile)
{
    return profile == PROFILE_FRESIA_CAIRE ? &stripe_functions : &trained_functions;
}

#endif
