/* The paper's rounding quantiser, read one plane of one subband at a time in stripe order. */
#ifndef CODEC_PROFILES_PAPER_QUANTISER_H
#define CODEC_PROFILES_PAPER_QUANTISER_H

#include "codec/profiles/paper/estimator.h"
#include "codec/profiles/paper/state.h"

uint32_t scan_planes(const codec_header *header, float peak);
/* Writes the stripe's bits, a byte each, and counts them by context. Returns the squared error
 * that is left in it once this plane and the signs are known. */
double scan_stripe(const stripe_model *model, const float *coefficients,
                   const codec_segment *segment, uint32_t stripe, uint8_t *bits,
                   stripe_counts *counts);

#endif
