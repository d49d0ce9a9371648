/* A whole picture to its wavelet coefficients, laid out as in subbands.h, and back. */
#ifndef CODEC_TRANSFORM_WAVELET_H
#define CODEC_TRANSFORM_WAVELET_H

#include "codec/base/workshop.h"

/* Zeroed coefficients, with the spare component that wavelet_synthesise() works in. */
float *wavelet_new_coefficients(const codec_header *header);

/* NULL when memory runs out. */
float *wavelet_analyse(const workshop *shop, const codec_header *header,
                       const codec_picture *picture);
/* Overwrites the coefficients, and allocates the picture's samples. `reduce` is at most the number
 * of levels. */
codec_status wavelet_synthesise(const workshop *shop, const codec_header *header,
                                float *coefficients, uint32_t reduce, codec_picture *picture);

#endif
