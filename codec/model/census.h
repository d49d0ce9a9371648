/* What the encoder counts once about the coefficients, whatever step it then tries. Lossless
 * coefficients are counted as shifted up by their floors. */
#ifndef CODEC_MODEL_CENSUS_H
#define CODEC_MODEL_CENSUS_H

#include "codec/runtime/context.h"
#include "codec/transform/blocks.h"

enum {
    CENSUS_BINS = 1 << 12, /* sixteen to the octave: the top bits of a float */
    CENSUS_BLOCK_LOG2 = 5
};

typedef struct coefficient_census {
    uint32_t block_count;
    coefficient_block *blocks;
    float *block_peaks; /* the largest magnitude in each block */
    float peak;
    double energy;
    uint64_t at_least[CENSUS_BINS + 1]; /* the coefficients in each bin and those above it */
} coefficient_census;

/* NULL when memory runs out. */
coefficient_census *census_take(const codec_context *codec, const codec_header *header,
                                const float *coefficients);
void census_free(coefficient_census *census);
/* A rough code length of the planes from `plane` up, good for first guesses. */
double census_bits(const coefficient_census *census, double step, uint32_t plane);
/* The step at which census_bits() gives this many for all planes. */
uint32_t census_step_code(const coefficient_census *census, double bits);
/* Reverse water-filling: the level at which the coefficients, each cut off there, have this mean
 * square. A quantiser that leaves such an error has a step in proportion. */
double census_water_level(const coefficient_census *census, double mean_squared_error);
/* What a squared error in a coefficient of this subband adds to the picture's. */
double census_weight(const codec_header *header, uint32_t band, uint32_t component);

#endif
