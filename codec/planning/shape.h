/* Noise shaping. The quantiser takes each coefficient by itself, but the 9/7 wavelet is not
 * orthogonal, and the decoder's networks move every value by what lies around it. So the encoder
 * looks at the picture that a draft gives, and has the next draft aim off by what that one missed.
 */
#ifndef CODEC_PLANNING_SHAPE_H
#define CODEC_PLANNING_SHAPE_H

#include "codec/model/draft.h"

/* How often that is worth its time for this picture. */
uint32_t shape_rounds(const codec_header *outline, bool has_budget);
/* Moves the input's coefficients, and takes their census again. It uses up draft->coefficients. */
jscc_status shape_input(draft_input *input, const codec_picture *original, picture_draft *draft,
                        double *mean_squared_error);

#endif
