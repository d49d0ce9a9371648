/* Finds the quantiser step that meets the caller's target, by making drafts. */
#ifndef CODEC_ENCODE_SEARCH_H
#define CODEC_ENCODE_SEARCH_H

#include "codec/codec.h"
#include "codec/model/draft.h"

typedef struct step_search {
    codec_context *codec;
    draft_input input;
    const codec_picture *picture;
    const codec_plan *plan;
    double contrast;
    /* The share of the whole job that is done when the search ends. */
    double progress_end;
    uint64_t smallest_payload; /* set with CODEC_BUDGET_TOO_SMALL */
} step_search;

/* Gives a protected draft. `budget` stands in for the value of TARGET_PAYLOAD. */
codec_status search_draft(step_search *search, uint64_t budget, picture_draft *draft);

#endif
