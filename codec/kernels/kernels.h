/* The inner loops, behind one table for each instruction set.
 *
 * Each kernel is written once, in generic/, over a vector type that plain.c, x86/ and arm/ define.
 * All use the same operations in the same order, so all give the same bits. */
#ifndef CODEC_KERNELS_KERNELS_H
#define CODEC_KERNELS_KERNELS_H

#include "codec/kernels/convolution.h"
#include "codec/kernels/network.h"
#include "codec/kernels/shapes.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum {
    /* A log-likelihood ratio is log2(P(0) / P(1)) times this. */
    LLR_UNIT = 64,
    LLR_CERTAIN = INT16_MAX,
    /* Ratios closer to zero than this count as doubtful. */
    LLR_DOUBT = 16 * LLR_UNIT,
    PRIOR_LIMIT = 16 * LLR_UNIT,
    /* No ratio counts for more than this where it becomes a probability. */
    LLR_INPUT_LIMIT = 24 * LLR_UNIT,
    /* A belief leaves room in its 16 bits for one message to change. */
    BELIEF_LIMIT = INT16_MAX - 4 * LLR_INPUT_LIMIT,
    CORRECTION_SHIFT = 4,
    CHAIN_STATES = 32,
    CHAIN_CASES = 16,
    MAX_TRELLIS_STATES = 16
};

/* A soft bit is P(0) - P(1). Every array below has LANES values for each item. */

/* The check nodes that fold source bits into some consecutive trellis stages. */
typedef struct fold_window {
    uint32_t stages;
    const uint32_t *first_edge; /* stages + 1 indices into `edges` and `messages` */
    const uint32_t *edges;      /* group * LANES + rotation */
    int16_t *messages;          /* what each edge last told its group */
    int16_t *beliefs;           /* each group's prior plus all its messages */
    /* Soft bits: fold writes one for each edge and one for each stage, and unfold also reads what
     * the trellis says of each stage. */
    float *terms, *products;
    const float *extrinsics;
} fold_window;

/* The state probabilities at a window's two ends, which neighbouring windows share. */
typedef struct window_ends {
    const float *forward_in, *backward_in;
    float *forward_out, *backward_out;
    float *scratch; /* an item for each state of each stage */
} window_ends;

/* Soft bits for each stage: of its input and its output, and what the others say of its input. */
typedef struct trellis_window {
    uint32_t stages;
    const float *inputs, *outputs;
    float *extrinsics;
    int32_t *output_llrs; /* NULL, or for what the others say of its output, as a ratio */
} trellis_window;

/* A position's case, from the bits before it with the newest in bit 0. */
static inline uint32_t chain_case_of(uint32_t history)
{
    return (history & 1) | ((history >> 1) & 14);
}

typedef struct chain_window {
    uint32_t stages;
    /* For each stage, P(1) * 65536 in each of the CHAIN_CASES. A case has, from its lowest bit, the
     * bits that came 1, 3, 4 and 5 stages before. */
    const uint16_t *ones;
    int16_t *messages;
    int16_t *beliefs;
} chain_window;

/* The priors of one batch. A sign's is LLR_CERTAIN where the coefficient is significant already. */
typedef struct prior_row {
    const int16_t *context; /* of the first coefficient */
    const network_output *output;
    int16_t *magnitudes, *signs;
} prior_row;

/* llr += ((llr - pivot) * gain >> CORRECTION_SHIFT) + bias */
typedef struct prior_correction {
    int32_t pivot, gain, bias;
} prior_correction;

/* The bits, a byte each, of the even or odd ones of 2 * NETWORK_BATCH coefficients. */
typedef struct bit_row {
    const uint8_t *magnitudes, *signs;
    int16_t *context;
    int32_t *values; /* may be NULL */
    uint32_t parity;
    int32_t weight; /* of a bit in `values` */
} bit_row;

/* out = weights . in + bias, rounded down if asked, and clipped. */
typedef struct row_mix {
    float weights[3], bias;
    bool floors;
    float low, high;
} row_mix;

typedef struct kernel_table {
    const char *name;

    void (*soft_bits)(const int16_t *llrs, float *soft_bits, size_t items);
    void (*fold)(const fold_window *window);
    void (*trellis[TRELLIS_KINDS])(const window_ends *ends, const trellis_window *window);
    void (*unfold)(const fold_window *window);
    void (*chain)(const window_ends *ends, const chain_window *window);
    /* About 4096 times the number of wrong decisions to expect. */
    uint64_t (*weigh_risk)(const int16_t *beliefs, uint32_t groups);
    /* Gives a mask of the ones and of the doubtful lanes of each group. */
    void (*decide)(const int16_t *beliefs, uint32_t groups, uint16_t *ones, uint16_t *doubts);

    /* Only the first `count` lanes are needed, and the others may be skipped. */
    void (*extract_features)(const network_view *view, size_t count, network_input *input);
    void (*predict)(const network_site *site, network_input *input, size_t count,
                    network_output *output);

    void (*convolve)(const convolution *row);
    /* 64 log2(1 + |value| / CONVOLUTION_KNEE), for one row of pairs. */
    void (*take_magnitudes)(const int16_t *from, int16_t *to, size_t count);

    void (*priors)(const prior_row *row);
    void (*take_bits)(const bit_row *row);

    /* Arrays hold a whole number of LANES; `count` is rounded up to that. */
    /* `terms` are for significance and for refinement. */
    void (*correct_magnitudes)(int16_t *magnitudes, const int16_t *signs,
                               const prior_correction terms[2], size_t count);
    /* Also makes the sign a known zero where the magnitude bit is 0. */
    void (*correct_signs)(int16_t *signs, const uint8_t *magnitude_bits,
                          const prior_correction *terms, size_t count);
    /* row += weight * (a + b) */
    void (*lift)(float *row, const float *a, const float *b, float weight, size_t count);
    /* row += sign * floor(weight * (a + b + bias)) */
    void (*lift_whole)(float *row, const float *a, const float *b, const float terms[3],
                       size_t count);
    void (*split)(const float *row, float *even, float *odd, size_t pairs);
    void (*merge)(float *row, const float *even, const float *odd, size_t pairs);
    void (*scale)(float *row, float factor, size_t count);
    void (*mix)(float *row, const float *const in[3], const row_mix *mix, size_t count);
} kernel_table;

/* Completes a site whose weights are set, from the classes that it belongs to. */
void network_site_open(const kernel_table *kernels, network_site *site, const uint8_t *classes,
                       size_t class_count);

/* The highest index of kernels_available() that JSCC_SIMD allows. False if it names no set. */
bool kernels_cap(uint32_t *rank);
/* The best that this processor runs and JSCC_SIMD allows. */
const kernel_table *kernels_best(void);
/* Those that this processor runs, from plain C upwards; NULL past the last. */
const kernel_table *kernels_available(uint32_t index);

extern const kernel_table kernels_plain, kernels_avx2, kernels_avx512, kernels_neon, kernels_wasm;
extern const kernel_table kernels_armv7[1];

#endif
