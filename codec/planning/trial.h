/* The trial decode: every codeword is decoded as a decoder would decode it undamaged. One that
 * fails gets other interleavers, and then more channel bits, until it decodes. */
#ifndef CODEC_PLANNING_TRIAL_H
#define CODEC_PLANNING_TRIAL_H

#include "codec/model/draft.h"

jscc_status trial_decode(const codec_context *codec, picture_draft *draft);

#endif
