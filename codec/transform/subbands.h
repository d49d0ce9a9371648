/* Where the wavelet's subbands lie. Coefficients are stored by component, then subband, then row.
 */
#ifndef CODEC_TRANSFORM_SUBBANDS_H
#define CODEC_TRANSFORM_SUBBANDS_H

#include "codec/header/header.h"

enum { MAX_BANDS = 1 + 3 * CODEC_MAX_LEVELS };

/* Bit 0 is the horizontal high pass and bit 1 the vertical one. */
typedef enum orientation { BAND_LL, BAND_HL, BAND_LH, BAND_HH } orientation;

typedef struct subband {
    uint32_t width, height; /* either may be 0 */
    uint32_t level;         /* 1 is the finest */
    orientation orientation;
    size_t offset;
} subband;

typedef struct subbands {
    uint32_t count;
    subband band[MAX_BANDS]; /* LL, then HL, LH and HH of each level from the coarsest */
    size_t component_size;
} subbands;

subbands subbands_of(const codec_header *header);
/* A side of the picture after `levels` halvings. */
uint32_t subbands_low_side(uint32_t side, uint32_t levels);
/* The place of a sample, for any index, when a side is mirrored about its first and last. */
uint32_t subbands_mirror(int32_t index, uint32_t side);

static inline size_t subbands_start(const subbands *bands, uint32_t component, uint32_t band)
{
    return component * bands->component_size + bands->band[band].offset;
}

#endif
