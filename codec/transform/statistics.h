/* What the encoder reads off a picture before it transforms it. */
#ifndef CODEC_TRANSFORM_STATISTICS_H
#define CODEC_TRANSFORM_STATISTICS_H

#include "codec/header/header.h"
#include "codec/runtime/context.h"

/* Sets the header's sample range, offsets and rotation from its format and `reversible`.
 * `contrast` is the range of values that matters to the eye. */
jscc_status statistics_describe(const codec_context *codec, const codec_picture *picture,
                                codec_header *header, double *contrast);

#endif
