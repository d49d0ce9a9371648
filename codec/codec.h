/* The codec as the container sees it: pixels to codewords, and evidence about codewords to pixels.
 *
 * Codewords are numbered from 0, the coded header; number i + 1 is header->codewords[i]. Bits are
 * packed with the first in the MSB, and a positive soft value stands for a 1. */
#ifndef CODEC_CODEC_H
#define CODEC_CODEC_H

#include "codec/base/bits.h"
#include "codec/header/validate.h"
#include "codec/runtime/runtime.h"

/* The one validator, for any content. No other function takes a header that failed it. */
jscc_status codec_header_validate(const codec_header *header, const codec_limits *limits,
                                  jscc_error *error);
/* The compact binary form, from codec_alloc(). Equal bytes mean one and the same picture. */
jscc_status codec_header_pack(const codec_header *header, uint8_t **bytes, uint32_t *size,
                              jscc_error *error);
/* Validates too. On failure `header` is left empty. */
jscc_status codec_header_unpack(const uint8_t *bytes, uint32_t size, const codec_limits *limits,
                                codec_header *header, jscc_error *error);
/* The planned bits of each codeword, by its number. free() them. NULL when memory runs out. */
uint32_t *codec_planned_lengths(const codec_header *header);
/* The layers' code length plus the model's parameters, activity map and thumbnail. */
uint64_t codec_source_bits(const codec_header *header);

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
    /* Beside TARGET_PSNR or TARGET_STEP, where codec_can_cap(): the lowest planes go
     * short until all codewords, the header's included, have at most `payload_cap` bits. */
    bool has_cap;
    uint64_t payload_cap;
    codec_channel channel, worst;
    uint32_t packet_size;    /* only to be noted in the header */
    uint32_t packet_bits;    /* of the codewords, in each packet; 0 for a stream */
    codec_residual residual; /* without its variances */
    double overhead; /* 0 for the designed margins; any other value skips the trial decode */
    bool verify;
    bool is_light; /* the microcontroller's encoder */
    const uint8_t *attachment;
    uint32_t attachment_size;
    /* The format version that the caller's own content needs, and the latest that the encoder may
     * choose. 0 sets no bound. */
    uint32_t least_version, latest_version;
} codec_plan;

bool codec_can_cap(codec_profile profile);

/* The design channel that gives the best mean quality when the link lies anywhere between these two
 * of one kind, and the second is the plan's worst. */
codec_channel codec_channel_for_range(codec_channel best, codec_channel worst);

/* One string of bits for each codeword, by its number. */
typedef struct codec_words {
    uint32_t count;
    codec_bits *words;
} codec_words;

void codec_words_release(codec_words *words);

/* Consecutive channel bits of one codeword, as received. Exactly one pointer is set. Spans may
 * overlap and lie past N; those of codewords that do not exist are ignored. */
typedef struct codec_span {
    uint32_t codeword, offset, count;
    const uint8_t *hard;
    const int8_t *soft; /* 0 is an erasure */
} codec_span;

typedef struct codec_encoded {
    codec_header header;
    codec_words codewords;
    /* With a residual: the cells to send, in two spans for each codeword. */
    codec_span *cells;
    /* After JSCC_ERROR_BUDGET: the least TARGET_PAYLOAD that would do. */
    uint64_t smallest_payload;
} codec_encoded;

/* On success the caller releases the header and the codewords, and free()s the cells. */
jscc_status codec_encode(const codec_picture *picture, const codec_plan *plan,
                         const codec_runtime *runtime, codec_encoded *encoded, jscc_error *error);

/* Spans that crossed one channel: the decoder finds a scale and a polarity for each reception. */
typedef struct codec_reception {
    const codec_span *spans;
    size_t span_count;
    bool is_sliced; /* its soft values are weighted hard decisions */
} codec_reception;

typedef enum codec_restoring {
    RESTORE_AS_MEANT, /* unless a complete picture's header is of version 1, or advises against it
                       */
    RESTORE_NEVER,
    RESTORE_ALWAYS /* that is, wherever the filter applies */
} codec_restoring;

typedef struct codec_request {
    const codec_header *header;
    const codec_reception *receptions;
    size_t reception_count;
    bool hard_reconstruction;
    codec_restoring restoring;
    /* Halve both sides this many times, rounding up, and skip the layers that this hides. It is
     * capped at the number of levels. */
    uint32_t reduce;
    /* Memory of the caller's to decode into, of the reduced size; its format is not read. With NULL
     * the samples are allocated. */
    const codec_picture *target;
    bool skip_picture;
    bool keep_source;
    /* May be NULL. Called on any thread when a codeword fails: true says that the caller has
     * changed that codeword's spans, and that it is worth another try. */
    bool (*vary)(void *user, uint32_t codeword);
    void *user;
} codec_request;

typedef struct codec_decoded {
    codec_picture picture; /* free() the samples, unless they are the target's */
    /* The layers up to `layers_tried` were wanted; only `reduce` makes that fewer than all. */
    uint32_t layers_tried, layers_ok;
    bool layer_ok[CODEC_MAX_LAYERS];
    /* For several receptions, the one channel with their joint capacity. */
    codec_channel channel_estimate;
    /* The same in its two parts: how much of the plan arrived, and the channel of that much. */
    double share_heard;
    codec_channel noise;
    double expected_psnr; /* INFINITY for an exact picture */
    bool is_restored;
    /* The top-up that should complete it, as a share of the plan; NaN where none can. */
    double share_needed;
    /* With `keep_source`: each codeword's source bits; a count of 0 where it failed. */
    codec_words source;
} codec_decoded;

/* Any valid header gives a picture, whatever the evidence. */
jscc_status codec_decode(const codec_request *request, const codec_runtime *runtime,
                         codec_decoded *decoded, jscc_error *error);

/* Any stretch of a codeword's endless sequence, from the source bits that a decode kept. */
jscc_status codec_parity(const codec_header *header, const codec_words *source, uint32_t codeword,
                         uint32_t offset, uint32_t count, uint8_t *bits, jscc_error *error);

/* The instruction set in use: "none", "avx2", "avx512", "neon" or "wasm". */
const char *codec_simd_name(void);
/* Fails if JSCC_SIMD names no instruction set, as encoding and decoding then do. */
jscc_status codec_simd_check(jscc_error *error);

#endif
