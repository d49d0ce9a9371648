/* What a decoder makes of a draft whose signs come last, when some of its magnitudes do not check
 * out. It finds the codewords that the signs then need, and lengthens any other that is meant to
 * decode and proves too weak for the channel. */
#ifndef CODEC_PROFILES_PAPER_PLANNING_REHEARSE_H
#define CODEC_PROFILES_PAPER_PLANNING_REHEARSE_H

#include "codec/model/draft.h"

/* The signs have to decode without the magnitudes that are short, and on the worst
 * channel without those that fail there. A draft with a cut is left with the coefficients
 * that it gives over the channel that it is planned for. */
jscc_status rehearse_signs(const codec_context *codec, picture_draft *draft, double overhead);

#endif
