#include "codec/code/generate.h"

#include "codec/base/bits.h"
#include "codec/base/memory.h"
#include "codec/code/checks.h"
#include "codec/code/recursive.h"

#include <stdlib.h>
#include <string.h>

/* The stretch of the codeword that was asked for. */
typedef struct wanted_bits {
    uint64_t offset, end;
    uint8_t *bits;
} wanted_bits;

static void put_word(const wanted_bits *wanted, uint64_t offset, uint32_t word)
{
    if (offset >= wanted->end || offset + LANES <= wanted->offset) {
        return;
    }
    if (wanted->offset % 8 == 0 && offset >= wanted->offset && offset + LANES <= wanted->end) {
        uint8_t *bytes = wanted->bits + (offset - wanted->offset) / 8;
        bytes[0] = bits_reverse(word);
        bytes[1] = bits_reverse(word >> 8);
        return;
    }
    for (uint64_t at = offset; at < offset + LANES; at++, word >>= 1) {
        if (at >= wanted->offset && at < wanted->end) {
            bits_put(wanted->bits, (size_t)(at - wanted->offset), word & 1);
        }
    }
}

static bool put_branch(const code_graph *graph, const uint16_t *words, uint32_t number,
                       uint16_t *steps, const wanted_bits *wanted)
{
    memory_arena arena = {0};
    code_branch branch;
    if (!code_branch_build(graph, number, &arena, &branch)) {
        arena_release(&arena);
        return false;
    }
    for (uint32_t step = 0; step < graph->steps; step++) {
        uint32_t folded = 0;
        for (uint32_t edge = branch.first_edge[step]; edge < branch.first_edge[step + 1]; edge++) {
            const uint32_t twice = words[branch.edges[edge] / LANES] * 0x10001U;
            folded ^= twice >> (branch.edges[edge] % LANES);
        }
        steps[step] = (uint16_t)folded;
    }
    arena_release(&arena);
    /* The graph's number of steps is never a multiple of the period. */
    (void)recursive_encode(trellis_shape_of(graph->trellis), steps, graph->steps);
    code_cursor cursor = code_cursor_start(graph, number);
    for (uint32_t rank = 0; rank < graph->steps; rank++, code_cursor_advance(graph, &cursor)) {
        put_word(wanted, graph->systematic_bits + (uint64_t)cursor.vector * LANES,
                 steps[cursor.step]);
    }
    return true;
}

bool code_generate(const code_graph *graph, const uint8_t *source, uint32_t offset, uint32_t count,
                   uint8_t *bits)
{
    uint16_t *words = codec_alloc((uint64_t)graph->groups + graph->steps, sizeof *words);
    if (words == NULL) {
        return false;
    }
    const wanted_bits wanted = {offset, (uint64_t)offset + count, bits};
    memset(bits, 0, bits_bytes(count));
    checks_seal(graph, source, words);
    for (uint32_t group = 0; group < graph->systematic_bits / LANES; group++) {
        put_word(&wanted, (uint64_t)group * LANES, words[group]);
    }
    const uint32_t reached = code_branches_within(graph, wanted.offset + 1);
    const uint32_t branches = code_branches_within(graph, wanted.end);
    bool done = true;
    for (uint32_t number = reached > CODE_MAIN_BRANCHES ? reached - 1 : 0;
         done && number < branches; number++) {
        done = put_branch(graph, words, number, words + graph->groups, &wanted);
    }
    free(words);
    return done;
}
