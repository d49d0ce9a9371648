/* Finds the quantiser step that meets the caller's target, by making drafts. */
#ifndef CODEC_PLANNING_SEARCH_H
#define CODEC_PLANNING_SEARCH_H

#include "codec/planning/state.h"

/* Whether the search has given this draft its quality, and has said if the filter helps it. */
bool search_knows_quality(const step_search *search, const codec_header *header);
/* Shapes the input's noise so many times, near the step that meets the target. */
jscc_status search_shape(step_search *search, uint64_t budget, uint32_t rounds);
/* Gives a protected draft. `budget` stands in for the value of TARGET_PAYLOAD. */
jscc_status search_draft(step_search *search, uint64_t budget, picture_draft *draft);

#endif
