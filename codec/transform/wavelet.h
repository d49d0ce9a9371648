/* A whole picture to its wavelet coefficients, laid out as in subbands.h, and back. */
#ifndef CODEC_TRANSFORM_WAVELET_H
#define CODEC_TRANSFORM_WAVELET_H

#include "codec/header/header.h"
#include "codec/runtime/context.h"

/* Zeroed coefficients, with the spare component that wavelet_synthesise() works in. */
float *wavelet_new_coefficients(const codec_header *header);

/* NULL when memory runs out. */
float *wavelet_analyse(const codec_context *codec, const codec_header *header,
                       const codec_picture *picture);
/* Overwrites the coefficients, and allocates the picture's samples if it has none. `reduce` is at
 * most the number of levels. */
codec_status wavelet_synthesise(const codec_context *codec, const codec_header *header,
                                float *coefficients, uint32_t reduce, codec_picture *picture);

#endif
