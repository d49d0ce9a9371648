#include "codec/code/generate.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/code/checks.h"

#include <string.h>

/* The stretch of the codeword that was asked for. */
typedef struct wanted_bits {
    uint64_t offset, end;
    uint8_t *bits;
} wanted_bits;

static void scatter_word(const code_graph *graph, const wanted_bits *wanted, uint32_t number,
                         uint32_t word)
{
    const uint32_t first = (uint32_t)wanted->offset;
    const uint32_t count = (uint32_t)(wanted->end - wanted->offset);
    for (uint32_t lane = 0; word != 0; lane++, word >>= 1) {
        if ((word & 1) != 0) {
            const uint32_t at = code_scatter(graph, number, lane);
            if (at >= first && at - first < count) {
                bits_put(wanted->bits, at - first, 1);
            }
        }
    }
}

static void put_word(const code_graph *graph, const wanted_bits *wanted, uint64_t offset,
                     uint32_t word)
{
    if (offset / LANES < graph->scattered_words) {
        scatter_word(graph, wanted, (uint32_t)(offset / LANES), word);
        return;
    }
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

/* The edges themselves are never kept: the rotated words are shuffled in their place. Gives their
 * number. */
OWN_REGISTERS static uint32_t shuffle_words(const code_shuffle *shuffle, const uint16_t *words,
                                            uint32_t groups, uint16_t *edges)
{
    uint64_t random = shuffle->random;
    uint32_t count = 0;
    for (uint32_t group = 0; group < groups; group++) {
        const uint32_t twice = words[group] * 0x10001U;
        for (const uint32_t end = count + code_copies(shuffle, group); count != end; count++) {
            const uint32_t draw = code_draw_edge(&random, count + 1);
            /* A last place that has no word yet is its own source, and is overwritten at once. */
            edges[count] = edges[draw / LANES];
            edges[draw / LANES] = (uint16_t)(twice >> draw % LANES);
        }
    }
    return count;
}

static void fold_branch(const code_graph *graph, uint32_t number, const uint16_t *words,
                        uint16_t *edges, uint16_t *stages)
{
    code_shuffle shuffle;
    code_shuffle_start(&shuffle, graph, number);
    code_dealer dealer =
        code_dealer_start(graph, shuffle_words(&shuffle, words, graph->groups, edges));
    const uint16_t *edge = edges;
    for (uint32_t stage = 0; stage < graph->stages; stage++) {
        uint32_t folded = 0;
        for (const uint16_t *end = edges + code_deal(&dealer); edge < end; edge++) {
            folded ^= *edge;
        }
        stages[stage] = (uint16_t)folded;
    }
}

size_t code_scratch_words(const code_graph *graph)
{
    return (size_t)graph->groups + code_most_edges(graph) + graph->stages;
}

void code_generate_in(const code_graph *graph, const uint8_t *source, uint32_t offset,
                      uint32_t count, uint8_t *bits, uint16_t *scratch)
{
    uint16_t *words = scratch;
    uint16_t *stages = words + graph->groups;
    const wanted_bits wanted = {offset, (uint64_t)offset + count, bits};
    checks_seal(graph, source, words);
    memset(bits, 0, bits_bytes(count));
    for (uint32_t group = 0; group < graph->systematic_bits / LANES; group++) {
        put_word(graph, &wanted, (uint64_t)group * LANES, words[group]);
    }
    const uint32_t scattered = graph->scattered_words * LANES;
    const uint32_t reached =
        offset < scattered ? 0 : code_branches_within(graph, wanted.offset + 1);
    const uint32_t branches =
        code_branches_within(graph, wanted.end > scattered ? wanted.end : scattered);
    for (uint32_t number = reached > CODE_MAIN_BRANCHES ? reached - 1 : 0; number < branches;
         number++) {
        fold_branch(graph, number, words, stages + graph->stages, stages);
        /* A graph's number of stages is never a multiple of the period. */
        (void)recursive_encode(trellis_shape_of(graph->trellis), stages, graph->stages);
        code_cursor cursor = code_cursor_start(graph, number);
        for (uint32_t rank = 0; rank < graph->stages; rank++, code_cursor_advance(graph, &cursor)) {
            put_word(graph, &wanted, graph->systematic_bits + (uint64_t)cursor.vector * LANES,
                     stages[cursor.stage]);
        }
    }
}

enum { MAX_MEMORY = 4 };

/* Runs all lanes at once from `states`, and leaves the end states there. */
static void run_lanes(trellis_shape shape, uint32_t states[LANES], uint16_t *words, uint32_t stages,
                      bool writes)
{
    uint32_t cells[MAX_MEMORY] = {0};
    uint32_t feedback[MAX_MEMORY];
    uint32_t feedforward[MAX_MEMORY];
    for (uint32_t cell = 0; cell < MAX_MEMORY; cell++) {
        feedback[cell] = 0U - ((shape.feedback >> (cell + 1)) & 1);
        feedforward[cell] = 0U - ((shape.feedforward >> (cell + 1)) & 1);
        for (uint32_t lane = 0; lane < LANES; lane++) {
            cells[cell] |= ((states[lane] >> cell) & 1) << lane;
        }
    }
    for (uint32_t stage = 0; stage < stages; stage++) {
        uint32_t entering = words[stage];
        uint32_t output = 0;
#pragma GCC unroll 4
        for (uint32_t cell = 0; cell < MAX_MEMORY; cell++) {
            entering ^= cells[cell] & feedback[cell];
            output ^= cells[cell] & feedforward[cell];
        }
        if (writes) {
            words[stage] = (uint16_t)(output ^ (entering & (0U - (shape.feedforward & 1))));
        }
        cells[3] = cells[2];
        cells[2] = cells[1];
        cells[1] = cells[0];
        cells[0] = entering;
    }
    for (uint32_t lane = 0; lane < LANES; lane++) {
        states[lane] = 0;
        for (uint32_t cell = 0; cell < shape.memory; cell++) {
            states[lane] |= ((cells[cell] >> lane) & 1) << cell;
        }
    }
}

/* Where `stages` zeros lead from `state`. */
static uint32_t coast(trellis_shape shape, uint32_t state, uint32_t stages)
{
    for (uint32_t stage = 0; stage < stages % shape.period; stage++) {
        state <<= 1;
        state |= (uint32_t)__builtin_parity(state & shape.feedback);
        state &= (1U << shape.memory) - 1;
    }
    return state;
}

bool recursive_encode(trellis_shape shape, uint16_t *words, uint32_t stages)
{
    /* The code is linear: a lane ends where its input leads from state 0, plus where its start
     * state coasts to. */
    uint32_t driven[LANES] = {0};
    run_lanes(shape, driven, words, stages, false);
    for (uint32_t circulation = 0; circulation < 1U << shape.memory; circulation++) {
        uint32_t starts[LANES];
        uint32_t state = circulation;
        for (uint32_t lane = 0; lane < LANES; lane++) {
            starts[lane] = state;
            state = coast(shape, state, stages) ^ driven[lane];
        }
        if (state == circulation) {
            run_lanes(shape, starts, words, stages, true);
            return true;
        }
    }
    return false;
}
