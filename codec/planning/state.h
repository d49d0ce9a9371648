/* What the search for one picture's quantiser step keeps from draft to draft. */
#ifndef CODEC_PLANNING_STATE_H
#define CODEC_PLANNING_STATE_H

#include "codec/codec.h"
#include "codec/model/draft.h"

struct step_search;

/* What a profile adds to the planning of a draft. Either may be NULL. */
typedef struct planning_steps {
    /* Corrects the codewords that protect_layers() chose. */
    jscc_status (*revise)(const codec_context *codec, picture_draft *draft, double overhead);
    /* Fits a protected draft into the cap of a plan that has one. */
    jscc_status (*shorten)(struct step_search *search, uint64_t budget, picture_draft *draft);
} planning_steps;

/* The rounds of noise shaping so far, and the picture that the last one looked at. */
typedef struct shaping_outcome {
    uint32_t rounds;
    double step, mean_squared_error;
    bool is_best_unfiltered;
} shaping_outcome;

typedef struct step_search {
    planning_steps steps;
    codec_context *codec;
    draft_input input;
    const codec_picture *picture;
    const codec_plan *plan;
    double contrast;
    /* The share of the whole job that is done when the search ends. */
    double progress_end;
    /* The share by which trials have found each layer too short, counted from the last. */
    double shortfalls[CODEC_MAX_LAYERS];
    shaping_outcome shaped;
    uint32_t first_step_code;  /* where to start; 0 to guess from the budget */
    uint64_t smallest_payload; /* set with JSCC_ERROR_BUDGET */
} step_search;

#endif
