/* The restoring filter: a small network that takes from a decoded picture the part of its error
 * that can be foreseen. It is trained on squared error alone, so it adds no detail of its own. */
#ifndef CODEC_RESTORE_RESTORE_H
#define CODEC_RESTORE_RESTORE_H

#include "codec/header/header.h"
#include "codec/model/doubt.h"
#include "codec/runtime/context.h"

/* The filter was trained on the errors of the 9/7 wavelet. And where the samples have few values,
 * as in a bilevel scan, rounding to them already does its work. */
static inline bool restore_suits(const codec_header *header)
{
    enum { LEAST_RANGE = 15 };
    return !header->reversible && header->sample_max - header->sample_min >= LEAST_RANGE;
}

/* It is shown the picture before the filter, which is then freed to make room for the filter. */
typedef struct unfiltered_viewer {
    void (*see)(void *context, const codec_picture *picture);
    void *context;
} unfiltered_viewer;

/* As wavelet_synthesise() for the whole picture, with the filter. `viewer` may be NULL. */
jscc_status restore_synthesise(const codec_context *codec, const codec_header *header,
                               const coefficient_doubt *doubt, float *coefficients,
                               codec_picture *picture, const unfiltered_viewer *viewer);

#endif
