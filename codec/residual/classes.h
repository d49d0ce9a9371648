/* The residual is what the quantiser left out of each coefficient. Its coefficients are sorted into
 * classes of like variance. Both ends must agree on every one, so classes follow from integers. */
#ifndef CODEC_RESIDUAL_CLASSES_H
#define CODEC_RESIDUAL_CLASSES_H

#include "codec/model/draft.h"

/* The class of each coefficient, from all the indices. NULL when memory runs out. */
uint8_t *residual_classify(const codec_header *header, const int32_t *indices);
/* From the draft's indices and coefficients to its residual, and the variances in its header. */
jscc_status residual_draft(picture_draft *draft, const float *original);
/* In squared sample values. */
double residual_variance(const codec_header *header, uint32_t class_number);

#endif
