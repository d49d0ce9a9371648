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
/* The picture's inner products with the wavelets that the 9/7 rebuilds it from. These are not quite
 * its coefficients, since the wavelets are not orthogonal. */
float *wavelet_project(const codec_context *codec, const codec_header *header,
                       const codec_picture *picture);
/* Overwrites the coefficients with a plane of pixels for each component, and gives the first. Each
 * has the room of a whole one, and as much is left free at `coefficients`. `reduce` is at most the
 * number of levels. NULL without memory. */
float *wavelet_rebuild(const codec_context *codec, const codec_header *header, float *coefficients,
                       uint32_t reduce);
/* From such planes to samples, which are allocated if the picture has none. */
jscc_status wavelet_write(const codec_context *codec, const codec_header *header,
                          const float *planes, uint32_t reduce, codec_picture *picture);
/* Does both. */
jscc_status wavelet_synthesise(const codec_context *codec, const codec_header *header,
                               float *coefficients, uint32_t reduce, codec_picture *picture);

#endif
