/* The facts that a decoder needs before it can use a single codeword. The XML header and the
 * coded header are two spellings of this one structure. */
#ifndef CODEC_HEADER_HEADER_H
#define CODEC_HEADER_HEADER_H

#include "codec/base/error.h"
#include "codec/header/channel.h"
#include "codec/header/picture.h"

enum {
    /* The latest that is read. A header has the lowest that can hold it. */
    CODEC_FORMAT_VERSION = 3,
    /* From this one, a complete picture is meant to go through the restoring filter. */
    CODEC_RESTORED_VERSION = 2,
    CODEC_SCATTERED_VERSION = 2,
    CODEC_RESIDUAL_VERSION = 3,
    CODEC_JOINT_VERSION = 3,
    CODEC_MAX_SIDE = 65535,
    CODEC_MAX_COMPONENTS = 64,
    CODEC_MAX_DEPTH = 16,
    CODEC_MAX_LEVELS = 8,
    CODEC_MAX_PLANES = 28,
    CODEC_PASSES = 4,
    CODEC_MAX_LAYERS = 2 * CODEC_PASSES * CODEC_MAX_PLANES,
    CODEC_MAX_CODEWORDS = 65535,
    CODEC_MAX_SOURCE_LENGTH = 1 << 21,
    CODEC_MAX_CHANNEL_BITS = 1 << 24,
    CODEC_MAX_HEADER_BYTES = (1 << 22) - 1,
    CODEC_MAGNITUDE_CONTEXTS = 12,
    CODEC_SIGN_CONTEXTS = 5,
    CODEC_MAX_SIGN_GAIN = 15,
    /* `psnr` fields count this many to the decibel. */
    CODEC_PSNR_UNIT = 8,
    CODEC_PSNR_EXACT = 2047,
    /* A step code is a floating-point number with five bits of exponent. */
    STEP_CODES_PER_OCTAVE = 2048,
    STEP_CODE_OF_ONE = 6 * STEP_CODES_PER_OCTAVE,
    MAX_STEP_CODE = 65535,
    MIN_HEADER_EXPANSION = 8,
    MAX_HEADER_EXPANSION = 1023,
    MIN_PACKET_SIZE = 32,
    MAX_PACKET_SIZE = 4096,
    MAX_ROTATION = 127
};

/* A profile's number in the format. codec/profiles has what each one does. */
typedef enum codec_profile { PROFILE_DEFAULT, PROFILE_FRESIA_CAIRE, CODEC_PROFILES } codec_profile;

/* The shape of one linear code; codec/code/graph.c turns it into a generator. */
typedef struct codec_code {
    uint8_t systematic;  /* 0..1: the source bits lead the codeword */
    uint8_t stretch;     /* 0..15: trellis stages per channel bit; 0 is no folding */
    uint8_t triples;     /* 0..15: sixteenths of the bits that are repeated three times */
    uint8_t heavies;     /* 0..15: 32nds of the bits that are repeated many times */
    uint8_t heavy_class; /* 0..3: how many times that is */
    uint8_t doping;      /* 0..7: share of the trellis that folds fewer bits */
    uint8_t outer;       /* 0..3: size of the outer parity */
    uint8_t seed;        /* 0..3: which interleavers */
} codec_code;

typedef struct codec_codeword {
    uint32_t source_length; /* K: the next positions of the layer and any signs, without checks */
    uint32_t channel_bits;  /* N: what is sent without a top-up */
    codec_code code;
    /* In a joint layer: the signs that end the source, and how well the network guesses them. */
    uint32_t sign_count;
    uint8_t sign_gain;
} codec_codeword;

/* A joint layer holds a round's magnitudes together with its signs. */
typedef enum codec_layer_kind { LAYER_MAGNITUDE, LAYER_SIGN, LAYER_JOINT } codec_layer_kind;

typedef struct codec_layer {
    codec_layer_kind kind;
    /* 1 is the least significant. The one sign plane of `fresia-caire` is 0. */
    uint32_t plane;
    /* The passes over the plane that it holds; `fresia-caire` always has all four. */
    uint32_t first_pass, pass_count;
    /* Corrections to the trained priors, each -8..7; all 0 in `fresia-caire`. */
    int32_t gain, bias, refinement_gain;
    /* Informative: the model's code length. The coded header keeps it to within 1%. */
    uint64_t entropy_bits;
    /* Informative: the quality once this layer is decoded. */
    uint32_t psnr;
    /* A run of codec_header.codewords; the layers' runs follow one another. */
    uint32_t first_codeword, codeword_count;
} codec_layer;

/* `fresia-caire`: the model of some adjacent stripes. */
typedef struct codec_stripe_group {
    /* An inactive group is all zero, is not sent, and has all levels 0. */
    bool active;
    /* A quantised log-likelihood ratio for each context; signs use the first five. */
    uint16_t levels[CODEC_MAGNITUDE_CONTEXTS];
} codec_stripe_group;

/* `fresia-caire`: one plane of one subband. All-zero segments are left out of the header. */
typedef struct codec_segment {
    uint32_t plane; /* as in codec_layer */
    uint32_t component;
    uint32_t band; /* 0 is LL, then HL, LH and HH of each level from the coarsest */
    uint32_t stripes_per_group;
    /* A run of codec_header.groups; the segments' runs follow one another. */
    uint32_t first_group, group_count;
} codec_segment;

enum {
    /* Class 0 is of the indices that are not 0. The others go by component, scale and grade. */
    RESIDUAL_COMPONENTS = 4,
    RESIDUAL_SCALES = 4,
    RESIDUAL_GRADES = 6,
    RESIDUAL_MAX_CLASSES = 1 + RESIDUAL_COMPONENTS * RESIDUAL_SCALES * RESIDUAL_GRADES,
    RESIDUAL_NO_VARIANCE = 63,
    RESIDUAL_WHOLE_SHARE = 64,
    RESIDUAL_MAX_SYMBOLS = 1 << 26,
    /* Spans from this codeword number up hold the precisions of cells. */
    CODEC_PRECISIONS = 1 << 15
};

/* What the quantiser left out, which rides on the channel bits as real numbers. */
typedef struct codec_residual {
    uint32_t share; /* of the power, in RESIDUAL_WHOLE_SHARE; 0 for a picture without one */
    /* The link that bits and residual were planned for together: both voice, or both AWGN. */
    codec_channel channel, worst;
    /* Of each class: how many half octaves it lies below the square of the step. */
    uint8_t variances[RESIDUAL_MAX_CLASSES];
} codec_residual;

/* All arrays come from codec_alloc() and belong to the header. */
typedef struct codec_header {
    uint32_t version;
    codec_profile profile;
    codec_format format;
    /* Decoded samples are clipped to the range that the picture used. */
    uint32_t sample_min, sample_max;
    /* Alpha within this distance of either end of its range goes to that end. */
    uint32_t alpha_snap;
    /* Of the quantised picture: it keeps apart pictures whose other facts agree. */
    uint32_t digest;

    /* The integer 5/3 wavelet and colour transform, in place of the 9/7 and the rotation. */
    bool reversible;
    uint32_t levels;
    uint32_t offsets[CODEC_MAX_COMPONENTS]; /* taken from each component first */
    /* The rotation of the first three components as a quaternion, each -127..127; all 0 for
     * none. When reversible, {1, 0, 0, 0} asks for the integer colour transform. */
    int32_t rotation[4];

    uint32_t step_code; /* 0..65535: see codec_step() */
    uint32_t planes;
    /* The encoder has found that the restoring filter does the complete picture no good. */
    bool is_best_unfiltered;

    /* `default`: for each block of coefficients, how many planes it has. */
    uint32_t block_log2;
    uint32_t block_count;
    uint8_t *block_planes;
    /* `default`: the top planes, arithmetic-coded, and the quality that they alone give. */
    uint32_t thumbnail_planes;
    uint32_t thumbnail_size;
    uint8_t *thumbnail;
    uint32_t base_psnr;

    uint32_t segment_count;
    codec_segment *segments;
    uint32_t group_count;
    codec_stripe_group *groups;

    uint32_t layer_count;
    codec_layer *layers;
    uint32_t codeword_count;
    codec_codeword *codewords;

    /* The link that it was planned for. The decoder does not rely on the two channels. */
    codec_channel channel, worst;
    uint32_t packet_size;      /* in bytes; 0 for a stream */
    uint32_t header_expansion; /* 8..1023: eighths of a channel bit for each bit of the header */

    /* Bytes of the caller's that go on the air under the header's protection. */
    uint32_t attachment_size;
    uint8_t *attachment;

    codec_residual residual;
} codec_header;

/* Frees the arrays and zeroes the structure. */
void codec_header_release(codec_header *header);
jscc_status codec_header_copy(codec_header *copy, const codec_header *header, jscc_error *error);

/* The quantiser's step, in sample values of an orthonormal transform. */
double codec_step(const codec_header *header);
double header_step_of(uint32_t step_code);
/* The nearest code to a positive step. */
uint32_t header_step_code(double step);
/* The entropy that lies in the thumbnail and so many layers, and its share of the picture's. */
double header_entropy_before(const codec_header *header, uint32_t layers);
double header_share_before(const codec_header *header, uint32_t layers);
uint64_t header_layer_length(const codec_header *header, const codec_layer *layer);
uint64_t header_layer_channel_bits(const codec_header *header, const codec_layer *layer);
/* A short codeword is some of its source bits, uncoded, and ends before its CRC, so it never checks
 * out. Where a header has any, the last layer's PSNR is the quality to expect without them. */
bool header_is_short(const codec_codeword *codeword);
bool header_layer_is_short(const codec_header *header, const codec_layer *layer);

static inline uint32_t header_positions_in(const codec_codeword *codeword)
{
    return codeword->source_length - codeword->sign_count;
}

/* Whether an encoder makes joint layers for this header. */
static inline bool header_joins_signs(const codec_header *header)
{
    return header->version >= CODEC_JOINT_VERSION;
}

/* Either all layers are joint, or none is. */
static inline bool header_is_joint(const codec_header *header)
{
    return header->layer_count > 0 && header->layers[0].kind == LAYER_JOINT;
}

static inline bool header_mixes_colour(const codec_header *header)
{
    const int32_t *rotation = header->rotation;
    return (rotation[0] | rotation[1] | rotation[2] | rotation[3]) != 0;
}

/* Whether the header has room for a word on the restoring filter. */
static inline bool header_may_restore(const codec_header *header)
{
    return header->version >= CODEC_RESTORED_VERSION && !header->reversible;
}

static inline bool header_has_residual(const codec_header *header)
{
    return header->residual.share != 0;
}

static inline uint32_t header_residual_classes(const codec_header *header)
{
    const uint32_t all = header->format.components;
    return 1 + (all < RESIDUAL_COMPONENTS ? all : RESIDUAL_COMPONENTS) * RESIDUAL_SCALES *
                   RESIDUAL_GRADES;
}

/* A variance is coded against that of the grade before, or of the quietest of the scale before. */
static inline uint32_t header_expected_variance(const codec_header *header, uint32_t class_number)
{
    enum { OF_EVEN_ERRORS = 7 };
    const bool starts_scale = class_number > 1 && class_number % RESIDUAL_GRADES == 1;
    return class_number == 0
               ? OF_EVEN_ERRORS
               : header->residual.variances[class_number - (starts_scale ? RESIDUAL_GRADES : 1)];
}

/* Whether each codeword's planned bits are sent in a scattered order. A packet holds a run of them,
 * and a few long gaps in a code do more harm than as many bits lost all over it. */
static inline bool header_scatters(const codec_header *header)
{
    return header->version >= CODEC_SCATTERED_VERSION &&
           (header->packet_size != 0 || header->channel.kind == CHANNEL_ERASURE);
}

/* For each plane, the positions that the model's parameters give each pass. */
typedef uint64_t position_table[CODEC_MAX_PLANES + 1][CODEC_PASSES];

static inline uint64_t header_layer_positions(position_table positions, const codec_layer *layer)
{
    uint64_t length = 0;
    for (uint32_t pass = 0; pass < layer->pass_count; pass++) {
        length += positions[layer->plane][layer->first_pass + pass];
    }
    return length;
}

#endif
