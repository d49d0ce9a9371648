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

typedef struct step_search {
    planning_steps steps;
    codec_context *codec;
    draft_input input;
    const codec_picture *picture;
    const codec_plan *plan;
    double contrast;
    /* The share of the whole job that is done when the search ends. */
    double progress_end;
    /* The layers' codewords count for this share of their length from the table, and a draft may
     * fall short of a budget by this many octaves. */
    double layer_share, tolerance;
    uint32_t first_step_code;  /* where to start; 0 to guess from the budget */
    uint64_t smallest_payload; /* set with JSCC_ERROR_BUDGET */
} step_search;

/* The payload that a protected draft counts for. */
uint64_t search_payload(const step_search *search, const codec_header *header);
/* The step code at which a picture that has `payload` at this one would have about `wanted`. */
uint32_t search_step_for(const step_search *search, uint32_t step_code, double payload,
                         double wanted);
/* Whether the search itself has to measure each draft's picture. */
bool search_measures(const step_search *search);
/* Whether no budget would give this draft a finer step. */
bool search_is_finest(const step_search *search, const codec_header *header);
/* Gives a protected draft. `budget` stands in for the value of TARGET_PAYLOAD. */
jscc_status search_draft(step_search *search, uint64_t budget, picture_draft *draft);

#endif
