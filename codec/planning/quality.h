/* Measures a draft by rebuilding its picture as a decoder would. */
#ifndef CODEC_PLANNING_QUALITY_H
#define CODEC_PLANNING_QUALITY_H

#include "codec/model/draft.h"

/* Uses up draft->coefficients. Sets the header's alpha snap, so that opaque and transparent pixels
 * come back as they were, and the last layer's PSNR. */
jscc_status quality_measure(const codec_context *codec, const codec_picture *original,
                            picture_draft *draft, double *mean_squared_error);
/* The same, and gives the picture. The caller frees its samples, also after a failure. */
jscc_status quality_rebuild(const codec_context *codec, const codec_picture *original,
                            picture_draft *draft, codec_picture *rebuilt,
                            double *mean_squared_error);
/* Records the quality of a complete decode. */
void quality_record(codec_header *header, double mean_squared_error);
/* Whether measuring also settles if the restoring filter is to be used. */
bool quality_weighs_filter(const codec_header *header);

#endif
