/* The codec as the container sees it: pixels to codewords, and evidence about codewords to pixels.
 *
 * Codewords are numbered from 0, the coded header; number i + 1 is header->codewords[i]. Bits are
 * packed with the first in the MSB, and a positive soft value stands for a 1. */
#ifndef CODEC_CODEC_H
#define CODEC_CODEC_H

#include "codec/header.h"

/* Rows of interleaved components without padding: uint8_t up to 8 bits deep, else uint16_t. */
typedef struct codec_picture {
    codec_format format;
    void *samples;
} codec_picture;

typedef struct codec_runtime {
    uint32_t threads; /* 0 for one on each processor */
    codec_limits limits;
    /* Called on the caller's thread with a share from 0 to 1. False cancels. May be NULL. */
    bool (*progress)(void *user, double done);
    void *user;
} codec_runtime;

typedef enum codec_target {
    TARGET_QUALITY, /* 1 to 100 */
    TARGET_PAYLOAD, /* at most this many bits in all codewords, the header's included */
    TARGET_PSNR,
    TARGET_STEP,
    TARGET_LOSSLESS
} codec_target;

typedef struct codec_plan {
    codec_profile profile;
    codec_target target;
    double target_value;
    codec_channel channel, worst;
    uint32_t packet_size;
    double overhead; /* 0 for the designed margins; any other value skips the trial decode */
    bool verify;
    const uint8_t *attachment;
    uint32_t attachment_size;
} codec_plan;

typedef struct codec_bits {
    uint32_t count;
    uint8_t *bytes;
} codec_bits;

/* One string of bits for each codeword, by its number. */
typedef struct codec_words {
    uint32_t count;
    codec_bits *words;
} codec_words;

void codec_words_release(codec_words *words);

typedef struct codec_encoded {
    codec_header header;
    codec_words codewords;
    /* After CODEC_BUDGET_TOO_SMALL: the least TARGET_PAYLOAD that would do. */
    uint64_t smallest_payload;
} codec_encoded;

/* On success the caller releases the header and the codewords. */
codec_status codec_encode(const codec_picture *picture, const codec_plan *plan,
                          const codec_runtime *runtime, codec_encoded *encoded, codec_error *error);

/* Consecutive channel bits of one codeword, as received. Exactly one pointer is set. Spans may
 * overlap and lie past N; those of codewords that do not exist are ignored. */
typedef struct codec_span {
    uint32_t codeword, offset, count;
    const uint8_t *hard;
    const int8_t *soft; /* 0 is an erasure */
} codec_span;

/* Spans that crossed one channel: the decoder finds a scale and a polarity for each reception. */
typedef struct codec_reception {
    const codec_span *spans;
    size_t span_count;
} codec_reception;

typedef struct codec_request {
    const codec_header *header;
    const codec_reception *receptions;
    size_t reception_count;
    bool hard_reconstruction;
    /* Halve both sides this many times, rounding up, and skip the layers that this hides. It is
     * capped at the number of levels. */
    uint32_t reduce;
    bool skip_picture;
    bool keep_source;
} codec_request;

typedef struct codec_decoded {
    codec_picture picture; /* free() the samples */
    /* The layers up to `layers_tried` were wanted; only `reduce` makes that fewer than all. */
    uint32_t layers_tried, layers_ok;
    bool layer_ok[CODEC_MAX_LAYERS];
    /* For several receptions, the one channel with their joint capacity. */
    codec_channel channel_estimate;
    double expected_psnr; /* INFINITY for an exact picture */
    /* With `keep_source`: each codeword's source bits; a count of 0 where it failed. */
    codec_words source;
} codec_decoded;

/* Any valid header gives a picture, whatever the evidence. */
codec_status codec_decode(const codec_request *request, const codec_runtime *runtime,
                          codec_decoded *decoded, codec_error *error);

/* Any stretch of a codeword's endless sequence, from the source bits that a decode kept. */
codec_status codec_parity(const codec_header *header, const codec_words *source, uint32_t codeword,
                          uint32_t offset, uint32_t count, uint8_t *bits, codec_error *error);

/* The instruction set in use: "none", "avx2", "avx512" or "neon". */
const char *codec_simd_name(void);

#endif
