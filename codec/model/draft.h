/* A picture quantised with one step and cut into codewords, before any code is chosen. */
#ifndef CODEC_MODEL_DRAFT_H
#define CODEC_MODEL_DRAFT_H

#include "codec/base/workshop.h"

/* A stretch of source positions as the model sees it. */
typedef struct source_measure {
    uint32_t length;
    double entropy; /* the code length of its bits */
    /* What a decoder is up against before it has found any bit. With priors, the entropy that they
     * expect; with a chain, the entropy without its neighbours. */
    double expected;
    /* With priors, the sum of 4 P(0) P(1). It equals `expected` if every bit is known or uniform.
     */
    double doubt;
} source_measure;

typedef struct picture_draft {
    codec_header header;
    /* These follow header.codewords. */
    source_measure *measures;
    codec_bits *sources;
    /* The quantised coefficients as a decoder rebuilds them, if they were asked for. */
    float *coefficients;
} picture_draft;

/* What every draft of one picture starts from. */
typedef struct draft_input {
    const workshop *shop;
    const codec_header *outline; /* the picture, the transform and the link; no arrays */
    const float *coefficients;
    const struct coefficient_census *census;
} draft_input;

/* Appends a layer whose bits, a byte each, are made up of `pieces`. Codewords end between pieces.
 */
codec_status draft_add_layer(picture_draft *draft, codec_layer layer, const uint8_t *bits,
                             const source_measure *pieces, size_t piece_count);
/* The header's number for a mean squared error. */
uint32_t draft_psnr(const codec_header *header, double mean_squared_error);
/* The same for a sum of squared errors over the coefficients, of which rounding to whole samples
 * hides some and adds some. */
uint32_t draft_expected_psnr(const codec_header *header, double squared_error);
void draft_release(picture_draft *draft);

#endif
