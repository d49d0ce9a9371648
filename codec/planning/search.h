/* Finds the quantiser step that meets the caller's target, by making drafts. */
#ifndef CODEC_PLANNING_SEARCH_H
#define CODEC_PLANNING_SEARCH_H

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

/* Whether the search has given this draft its quality, and has said if the filter helps it. */
bool search_knows_quality(const step_search *search, const codec_header *header);
/* Whether no budget would give this draft a finer step. */
bool search_is_finest(const step_search *search, const codec_header *header);
/* Shapes the input's noise so many times, near the step that meets the target. */
jscc_status search_shape(step_search *search, uint64_t budget, uint32_t rounds);
/* Gives a protected draft. `budget` stands in for the value of TARGET_PAYLOAD. */
jscc_status search_draft(step_search *search, uint64_t budget, picture_draft *draft);

#endif
