/* A picture quantised with one step and cut into codewords, before any code is chosen. */
#ifndef CODEC_MODEL_DRAFT_H
#define CODEC_MODEL_DRAFT_H

#include "codec/base/bits.h"
#include "codec/header/header.h"
#include "codec/runtime/context.h"

/* A stretch of source positions as the model sees it. */
typedef struct source_measure {
    uint32_t length;
    double entropy; /* the code length of its bits */
    /* What a decoder is up against before it has found any bit. With priors, the entropy that they
     * expect; with a chain, the entropy without its neighbours. */
    double expected;
    /* With priors, the variance of the bits as +1 and -1: the sum of 4 P(0) P(1). It equals
     * `expected` if every bit is known or uniform. */
    double variance;
} source_measure;

static inline source_measure measure_sum(source_measure a, source_measure b)
{
    return (source_measure){a.length + b.length, a.entropy + b.entropy, a.expected + b.expected,
                            a.variance + b.variance};
}

typedef struct picture_draft {
    codec_header header;
    uint32_t packet_bits;  /* as in codec_plan; 0 where the margins are not to allow for packets */
    codec_channel channel; /* the design channel, as it meets whole packets */
    /* These follow header.codewords. */
    source_measure *measures;
    codec_bits *sources;
    /* The quantised coefficients as a decoder rebuilds them, if they were asked for. */
    float *coefficients;
    /* Where the header has a residual: the indices beside those, and then its classes and values.
     */
    int32_t *indices;
    uint8_t *classes;
    float *residual;
    /* With `has_cut`, a codeword is to end where this much more entropy would be passed. The layers
     * use it up as they are added, and count the codewords that lie before that place. */
    bool has_cut;
    double entropy_to_cut;
    uint32_t codewords_before_cut;
    /* So many after those are meant to be short. Any other that looks so has to be lengthened. */
    uint32_t short_count;
} picture_draft;

/* What every draft of one picture starts from. */
typedef struct draft_input {
    const codec_context *codec;
    const codec_header *outline; /* the picture, the transform and the link; no arrays */
    /* What the quantiser aims at, which noise shaping changes. */
    float *coefficients;
    struct coefficient_census *census;
} draft_input;

/* Whether its first layers are to survive a worse channel than its last. */
bool draft_has_tiers(const picture_draft *draft);
/* Appends a layer whose bits, a byte each, are made up of `pieces`. Codewords end between pieces,
 * and have about the length or the entropy of `full` at most. */
jscc_status draft_add_layer(picture_draft *draft, codec_layer layer, const uint8_t *bits,
                            const source_measure *pieces, size_t piece_count, source_measure full);
/* The header's number for a mean squared error. */
uint32_t draft_psnr(const codec_header *header, double mean_squared_error);
/* The same for a sum of squared errors over the coefficients, of which rounding to whole samples
 * hides some and adds some. */
uint32_t draft_expected_psnr(const codec_header *header, double squared_error);
void draft_release(picture_draft *draft);

#endif
