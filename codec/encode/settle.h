/* From a plan to the draft that is sent: noise shaping, the search for a step, and the trial. */
#ifndef CODEC_ENCODE_SETTLE_H
#define CODEC_ENCODE_SETTLE_H

#include "codec/planning/search.h"

/* The caller releases the draft, also after a failure. */
jscc_status settle_draft(step_search *search, picture_draft *draft);

#endif
