#include "codec/code/checks.h"

#include "codec/base/bits.h"
#include "codec/base/crc.h"
#include "codec/base/random.h"

#include <string.h>

enum { CRC_GROUPS = CODE_CRC_BITS / LANES };

static void spread_source(const code_graph *graph, const uint8_t *source, uint16_t *words)
{
    memset(words, 0, graph->groups * sizeof *words);
    if (!graph->runs_in_lanes) {
        for (size_t byte = 0; byte < bits_bytes(graph->source_length); byte++) {
            if (source[byte] != 0) {
                words[byte / 2] |= (uint16_t)(bits_reverse(source[byte]) << (byte % 2 * 8));
            }
        }
        return;
    }
    for (uint32_t lane = 0, position = 0; lane < LANES; lane++) {
        for (uint32_t group = 0; group < graph->source_groups && position < graph->source_length;
             group++, position++) {
            words[group] |= (uint16_t)(bits_get(source, position) << lane);
        }
    }
}

uint64_t checks_outer_column(const code_graph *graph, uint32_t slot)
{
    const uint32_t first_parity = (graph->source_groups + CRC_GROUPS) * LANES;
    if (slot >= first_parity) {
        return UINT64_C(1) << (slot - first_parity);
    }
    return random_mix((slot + UINT64_C(1)) * RANDOM_INCREMENT) >>
           (64 - code_outer_bits(&graph->code));
}

uint64_t checks_syndrome(const code_graph *graph, const uint16_t *words)
{
    uint64_t syndrome = 0;
    for (uint32_t group = 0; graph->code.outer > 0 && group < graph->groups; group++) {
        for (uint32_t ones = words[group]; ones != 0; ones &= ones - 1) {
            syndrome ^= checks_outer_column(graph, group * LANES + (uint32_t)__builtin_ctz(ones));
        }
    }
    return syndrome;
}

void checks_seal(const code_graph *graph, const uint8_t *source, uint16_t *words)
{
    spread_source(graph, source, words);
    const uint32_t crc = codec_crc32(0, source, bits_bytes(graph->source_length));
    words[graph->source_groups] = (uint16_t)crc;
    words[graph->source_groups + 1] = (uint16_t)(crc >> LANES);
    uint64_t parity = checks_syndrome(graph, words);
    for (uint32_t group = graph->source_groups + CRC_GROUPS; group < graph->groups; group++) {
        words[group] = (uint16_t)parity;
        parity >>= LANES;
    }
}
