/* Fits codewords' lengths to their own bits. A table has to allow for the worst source of a class,
 * and still misses some; decoding through simulated noise shows what each one needs. */
#ifndef CODEC_PLANNING_TUNE_H
#define CODEC_PLANNING_TUNE_H

#include "codec/model/draft.h"

typedef struct tune_plan {
    uint64_t payload; /* about what the draft is to go on the air with */
    bool is_rough;    /* only the total matters, and the draft will not be sent */
    bool rebuilds;    /* asks for draft->coefficients */
} tune_plan;

/* Takes a protected draft. Only the codewords that the design channel leaves little to spare are
 * changed. */
jscc_status tune_draft(const codec_context *codec, picture_draft *draft, tune_plan plan);

#endif
