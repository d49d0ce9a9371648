#include "codec/code/block.h"

#include "codec/base/maths.h"
#include "codec/code/generate.h"

#include <string.h>

/* The sizes in bytes from which the outer parity has 32 bits, and 64. */
enum { OUTER_FROM = 25, WIDE_OUTER_FROM = 1024 };

code_graph block_graph(uint32_t size)
{
    const uint8_t outer = size < OUTER_FROM ? 0 : (size < WIDE_OUTER_FROM ? 2 : 3);
    const codec_codeword codeword = {.source_length = 8 * size,
                                     .code = {.systematic = 1, .outer = outer}};
    return code_graph_of((code_family){.trellis = TRELLIS_37_21}, &codeword);
}

uint32_t block_unshuffle(const code_graph *graph, uint32_t stride, uint32_t offset)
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

size_t block_scratch_words(uint32_t size)
{
    const code_graph graph = block_graph(size);
    return code_scratch_words(&graph) + (size_t)BLOCK_PERIOD * graph.groups;
}

void block_encode_in(const uint8_t *bytes, uint32_t size, uint32_t offset, uint32_t count,
                     uint8_t *bits, uint16_t *scratch)
{
    const code_graph graph = block_graph(size);
    const uint32_t period = BLOCK_PERIOD * graph.systematic_bits;
    uint32_t at = offset % period;
    const uint32_t end =
        (uint32_t)maths_clamp((int64_t)at + count, 3 * (int64_t)graph.systematic_bits, period);
    uint8_t *ordered = (uint8_t *)(scratch + code_scratch_words(&graph));
    code_generate_in(&graph, bytes, 0, end, ordered, scratch);
    const uint32_t stride = code_golden_stride(graph.groups);
    memset(bits, 0, bits_bytes(count));
    for (uint32_t i = 0, place = 0; i < count; i++, at = at + 1 < period ? at + 1 : 0) {
        place = i == 0 || at % LANES == 0 ? block_unshuffle(&graph, stride, at) : place + 1;
        bits_put(bits, i, bits_get(ordered, place));
    }
}
