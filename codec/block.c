#include "codec/block.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/generate.h"
#include "codec/code/propagate.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    /* The sizes in bytes from which the outer parity has 32 bits, and 64. */
    OUTER_FROM = 25,
    WIDE_OUTER_FROM = 1024,
    /* More evidence than this many times the block's own bits adds nothing. */
    MAX_EXPANSION = 256,
    MAX_CHANNEL_LLR = 12 * LLR_UNIT
};

static code_graph block_graph(uint32_t size)
{
    const uint8_t outer = size < OUTER_FROM ? 0 : (size < WIDE_OUTER_FROM ? 2 : 3);
    const codec_codeword codeword = {.source_length = 8 * size,
                                     .code = {.systematic = 1, .outer = outer}};
    return code_graph_of(TRELLIS_37_21, false, &codeword);
}

/* The source and the two branches take turns, so that any stretch of the codeword has some of
 * each. Gives the place of a channel bit in the code's own order. */
static uint32_t unshuffle(const code_graph *graph, uint32_t stride, uint32_t offset)
{
    const uint32_t round = offset / LANES / 3;
    const uint32_t turn = offset / LANES % 3;
    if (round >= graph->groups) {
        return offset;
    }
    const uint32_t group = turn == 0 ? (uint32_t)((uint64_t)round * stride % graph->groups)
                                     : graph->groups + 2 * round + turn - 1;
    return group * LANES + offset % LANES;
}

uint32_t codec_block_bits(uint32_t size, uint32_t expansion)
{
    const uint64_t groups = ((uint64_t)block_graph(size).groups * expansion + 7) / 8;
    return (uint32_t)maths_clamp((int64_t)groups, 0, UINT32_MAX / LANES) * LANES;
}

codec_status codec_block_encode(const uint8_t *bytes, uint32_t size, uint32_t offset,
                                uint32_t count, uint8_t *bits)
{
    if (size == 0 || size > CODEC_MAX_HEADER_BYTES) {
        return CODEC_BAD_ARGUMENT;
    }
    const code_graph graph = block_graph(size);
    const uint32_t shuffled = 3 * graph.systematic_bits;
    if (offset >= shuffled) {
        return code_generate(&graph, bytes, offset, count, bits) ? CODEC_OK : CODEC_NO_MEMORY;
    }
    const uint32_t end = (uint32_t)maths_clamp((int64_t)offset + count, shuffled, UINT32_MAX);
    uint8_t *ordered = codec_alloc(bits_bytes(end), 1);
    const bool done = ordered != NULL && code_generate(&graph, bytes, 0, end, ordered);
    const uint32_t stride = code_golden_stride(graph.groups);
    memset(bits, 0, bits_bytes(count));
    for (uint32_t i = 0; done && i < count && i < end - offset; i++) {
        bits_put(bits, i, bits_get(ordered, unshuffle(&graph, stride, offset + i)));
    }
    free(ordered);
    return done ? CODEC_OK : CODEC_NO_MEMORY;
}

/* The channel is taken to be just good enough for the block to decode: in a better one the wrong
 * scale does no harm. Gives the factor from soft values to ratios, or 0 if too few arrived. */
static double guess_scale(const float *soft, uint32_t count, const code_graph *graph)
{
    double sum = 0;
    uint32_t heard = 0;
    for (uint32_t i = 0; i < count; i++) {
        if (isfinite(soft[i]) && soft[i] != 0) {
            sum += fabs((double)soft[i]);
            heard++;
        }
    }
    if (heard < graph->source_length + CODE_CRC_BITS) {
        return 0;
    }
    const double capacity = fmin(0.08 + 1.15 * graph->systematic_bits / heard, 0.9);
    const double error_rate =
        (double)codec_channel_with_capacity(CHANNEL_BSC, capacity).value / CHANNEL_UNIT;
    return LLR_UNIT * maths_log2((1 - error_rate) / error_rate) * heard / sum;
}

codec_status codec_block_decode(const float *soft, uint32_t count, uint32_t size, uint8_t *bytes)
{
    if (size == 0 || size > CODEC_MAX_HEADER_BYTES || size > count / 8) {
        return CODEC_UNDECODABLE;
    }
    const code_graph graph = block_graph(size);
    count = (uint32_t)maths_clamp(count, 0, (int64_t)graph.systematic_bits * MAX_EXPANSION);
    const double scale = guess_scale(soft, count, &graph);
    if (scale == 0) {
        return CODEC_UNDECODABLE;
    }
    const uint32_t padded =
        maths_max(maths_divide_up(count, LANES) * LANES, 3 * graph.systematic_bits);
    const uint32_t stride = code_golden_stride(graph.groups);
    int16_t *channel = codec_alloc(padded, sizeof *channel);
    const code_problem problem = {.graph = &graph,
                                  .channel = channel,
                                  .channel_count = padded,
                                  .max_iterations = PROPAGATE_MAX_ITERATIONS / 2};
    code_solution solution = {.source = bytes};
    bool has_memory = channel != NULL;
    for (int polarity = -1; has_memory && !solution.checks_out && polarity <= 1; polarity += 2) {
        for (uint32_t i = 0; i < count; i++) {
            const double llr = isfinite(soft[i]) ? polarity * scale * soft[i] : 0;
            channel[unshuffle(&graph, stride, i)] =
                (int16_t)fmin(fmax(llr, -MAX_CHANNEL_LLR), MAX_CHANNEL_LLR);
        }
        has_memory = code_propagate(kernels_best(), &problem, &solution);
    }
    free(channel);
    if (!has_memory) {
        return CODEC_NO_MEMORY;
    }
    return solution.checks_out ? CODEC_OK : CODEC_UNDECODABLE;
}
