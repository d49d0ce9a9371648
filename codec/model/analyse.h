/* The encoder's side of each model: from coefficients and a step to a draft. */
#ifndef CODEC_MODEL_ANALYSE_H
#define CODEC_MODEL_ANALYSE_H

#include "codec/model/draft.h"

/* The draft's header starts as the outline with a step. The caller releases the draft, also after
 * a failure. `rebuilds` asks for draft->coefficients. */
codec_status trained_analyse(const draft_input *input, bool rebuilds, picture_draft *draft);
codec_status stripe_analyse(const draft_input *input, bool rebuilds, picture_draft *draft);

#endif
