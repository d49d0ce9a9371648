#include "codec/code/hosted.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/code/propagate.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_CHANNEL_LLR = 12 * LLR_UNIT };

bool code_generate(const code_graph *graph, const uint8_t *source, uint32_t offset, uint32_t count,
                   uint8_t *bits)
{
    uint16_t *scratch = codec_resize(NULL, code_scratch_words(graph), sizeof *scratch);
    if (scratch == NULL) {
        return false;
    }
    code_generate_in(graph, source, offset, count, bits, scratch);
    free(scratch);
    return true;
}

jscc_status codec_block_encode(const uint8_t *bytes, uint32_t size, uint32_t offset, uint32_t count,
                               uint8_t *bits)
{
    if (size == 0 || size > CODEC_MAX_HEADER_BYTES) {
        return JSCC_ERROR_ARGUMENT;
    }
    uint16_t *scratch = codec_resize(NULL, block_scratch_words(size), sizeof *scratch);
    if (scratch == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    block_encode_in(bytes, size, offset, count, bits, scratch);
    free(scratch);
    return JSCC_OK;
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
    const double capacity = fmin(1.4 * graph->systematic_bits / heard, 0.9);
    const double error_rate =
        (double)codec_channel_with_capacity(CHANNEL_BSC, capacity).value / CHANNEL_UNIT;
    return LLR_UNIT * maths_log2((1 - error_rate) / error_rate) * heard / sum;
}

/* Adds up the repetitions, into the code's own order. */
static void fill_channel(const code_graph *graph, const float *soft, uint32_t count, double scale,
                         int16_t *channel)
{
    const uint32_t period = BLOCK_PERIOD * graph->systematic_bits;
    const uint32_t stride = code_golden_stride(graph->groups);
    for (uint32_t first = 0; first < maths_min(count, period); first++) {
        double llr = 0;
        for (uint64_t i = first; i < count; i += period) {
            llr += isfinite(soft[i]) ? scale * soft[i] : 0;
        }
        channel[block_unshuffle(graph, stride, first)] =
            (int16_t)fmin(fmax(llr, -MAX_CHANNEL_LLR), MAX_CHANNEL_LLR);
    }
}

jscc_status codec_block_decode(const float *soft, uint32_t count, uint32_t size, uint8_t *bytes)
{
    if (size == 0 || size > CODEC_MAX_HEADER_BYTES || size > count / 8) {
        return JSCC_ERROR_DAMAGED;
    }
    const code_graph graph = block_graph(size);
    const double scale = guess_scale(soft, count, &graph);
    if (scale == 0) {
        return JSCC_ERROR_DAMAGED;
    }
    const uint32_t groups =
        (uint32_t)maths_clamp(maths_divide_up(count, LANES), 3 * (int64_t)graph.groups,
                              BLOCK_PERIOD * (int64_t)graph.groups);
    int16_t *channel = codec_alloc((uint64_t)groups * LANES, sizeof *channel);
    const code_problem problem = {.graph = &graph,
                                  .channel = channel,
                                  .channel_count = groups * LANES,
                                  .max_iterations = PROPAGATE_MAX_ITERATIONS / 2,
                                  .finishes = true};
    code_solution solution = {0};
    solution.source = bytes;
    bool has_memory = channel != NULL;
    for (int polarity = -1; has_memory && !solution.checks_out && polarity <= 1; polarity += 2) {
        fill_channel(&graph, soft, count, polarity * scale, channel);
        has_memory = code_propagate(kernels_best(), &problem, &solution);
    }
    free(channel);
    if (!has_memory) {
        return JSCC_ERROR_MEMORY;
    }
    return solution.checks_out ? JSCC_OK : JSCC_ERROR_DAMAGED;
}
