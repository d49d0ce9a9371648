/* The way through the layers, each conditioned on those before it, with the codewords of a layer
 * side by side. The decoder and the encoder's trials differ only in how they solve a codeword. */
#ifndef CODEC_DECODE_MULTISTAGE_H
#define CODEC_DECODE_MULTISTAGE_H

#include "codec/code/propagate.h"
#include "codec/model/model.h"

typedef struct codeword_task {
    uint32_t index; /* into header->codewords */
    const codec_layer *layer;
    size_t start;               /* its first position in the layer */
    const int16_t *sign_priors; /* from there on, for magnitudes that have priors; else NULL */
    /* The source model is set; the graph, the channel and the iterations are the solver's. */
    code_problem problem;
    code_solution solution;
} codeword_task;

typedef struct multistage_plan {
    const codec_context *codec;
    source_model *model;
    uint32_t layer_count;
    bool hard_reconstruction;
    void *context;
    /* Runs on any thread. False when memory runs out. */
    bool (*solve)(void *context, codeword_task *task);
    /* May be NULL. Runs in order after a layer, and may take `solution.source` over. */
    bool (*review)(void *context, codeword_task *task);
} multistage_plan;

jscc_status multistage_run(const multistage_plan *plan, bool layer_ok[CODEC_MAX_LAYERS]);

#endif
