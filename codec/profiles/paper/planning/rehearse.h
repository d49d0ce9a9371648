/* What a decoder makes of a draft whose signs come last, when some of its magnitudes do not check
 * out. It finds the codewords that the signs then need, and lengthens any other that is meant to
 * decode and proves too weak for the channel. */
#ifndef CODEC_PROFILES_PAPER_PLANNING_REHEARSE_H
#define CODEC_PROFILES_PAPER_PLANNING_REHEARSE_H

#include "codec/model/draft.h"

typedef struct rehearsal {
    codec_channel channel;
    uint32_t first_unheard; /* nothing is heard of the magnitudes from this layer on */
    double overhead;        /* as in codec_plan */
    bool rebuilds;          /* asks for draft->coefficients */
    /* One for each codeword of the signs. Each is replaced by the codeword that those signs need
     * here, if that is longer. */
    codec_codeword *needs;
} rehearsal;

jscc_status rehearse(const codec_context *codec, picture_draft *draft, const rehearsal *plan);

#endif
