/* Fits a draft into a budget without touching its quantiser: the lowest planes go short. */
#ifndef CODEC_PROFILES_PAPER_PLANNING_SHORTEN_H
#define CODEC_PROFILES_PAPER_PLANNING_SHORTEN_H

#include "codec/planning/search.h"

/* Takes a protected draft, and leaves it alone if it fits. Otherwise its last layer's PSNR becomes
 * the quality to expect over the plan's channel. */
jscc_status shorten_draft(step_search *search, uint64_t budget, picture_draft *draft);

#endif
