#include "codec/code/mend.h"

#include "codec/base/crc.h"
#include "codec/base/maths.h"

#include <stdlib.h>
#include <string.h>

enum {
    MAX_SUSPECTS = CODE_MAX_OUTER_BITS + 8,
    /* Parity bits that are not spent on suspects, so that few wrong cures get as far as the CRC. */
    SPARE_PARITY = 4,
    /* A short parity fits many pairs by chance. Only so many are put to the CRC. */
    MOST_PAIRS = 8
};

static void gather_source(const code_graph *graph, const uint16_t *words, uint8_t *source)
{
    const size_t size = bits_bytes(graph->source_length);
    if (!graph->runs_in_lanes) {
        for (size_t byte = 0; byte < size; byte++) {
            source[byte] = bits_reverse((uint32_t)words[byte / 2] >> (byte % 2 * 8));
        }
        source[size - 1] &= (uint8_t)(0xFF << (8 * size - graph->source_length));
        return;
    }
    memset(source, 0, size);
    for (uint32_t lane = 0, position = 0; lane < LANES; lane++) {
        for (uint32_t group = 0; group < graph->source_groups && position < graph->source_length;
             group++, position++) {
            bits_put(source, position, ((uint32_t)words[group] >> lane) & 1);
        }
    }
}

bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source)
{
    gather_source(graph, words, source);
    const uint16_t *stored = words + graph->source_groups;
    return codec_crc32(0, source, bits_bytes(graph->source_length)) ==
           (stored[0] | (uint32_t)stored[1] << LANES);
}

/* Lists the least sure of the doubtful slots, in rising order of sureness, and gives their number.
 */
static uint32_t list_suspects(const code_graph *graph, const int16_t *beliefs,
                              const uint16_t *doubts, uint32_t suspects[MAX_SUSPECTS + 1])
{
    uint32_t count = 0;
    for (uint32_t group = 0; group < graph->groups; group++) {
        for (uint32_t lanes = doubts[group]; lanes != 0; lanes &= lanes - 1) {
            const uint32_t slot = group * LANES + (uint32_t)__builtin_ctz(lanes);
            uint32_t place = count;
            for (; place > 0 && abs(beliefs[suspects[place - 1]]) > abs(beliefs[slot]); place--) {
                suspects[place] = suspects[place - 1];
            }
            suspects[place] = slot;
            count += count < MAX_SUSPECTS;
        }
    }
    return count;
}

/* A sum of columns, and which of the chosen suspects make it up. */
typedef struct column_sum {
    uint64_t value, members;
} column_sum;

static column_sum reduce(const column_sum basis[CODE_MAX_OUTER_BITS], column_sum sum)
{
    while (sum.value != 0 && basis[__builtin_ctzll(sum.value)].value != 0) {
        const column_sum *pivot = &basis[__builtin_ctzll(sum.value)];
        sum = (column_sum){sum.value ^ pivot->value, sum.members ^ pivot->members};
    }
    return sum;
}

bool checks_mend(const code_graph *graph, const int16_t *beliefs, const uint16_t *doubts,
                 uint16_t *words)
{
    const uint64_t syndrome = checks_syndrome(graph, words);
    if (syndrome == 0) {
        return true;
    }
    uint32_t suspects[MAX_SUSPECTS + 1];
    const uint32_t listed = list_suspects(graph, beliefs, doubts, suspects);
    column_sum basis[CODE_MAX_OUTER_BITS] = {0};
    uint32_t chosen = 0;
    for (uint32_t i = 0; i < listed && chosen + SPARE_PARITY < code_outer_bits(&graph->code); i++) {
        const column_sum sum = reduce(
            basis, (column_sum){checks_outer_column(graph, suspects[i]), UINT64_C(1) << chosen});
        if (sum.value != 0) {
            basis[__builtin_ctzll(sum.value)] = sum;
            suspects[chosen++] = suspects[i];
        }
    }
    const column_sum cure = reduce(basis, (column_sum){syndrome, 0});
    for (uint32_t i = 0; cure.value == 0 && i < chosen; i++) {
        if ((cure.members >> i & 1) != 0) {
            checks_flip(words, suspects[i]);
        }
    }
    return cure.value == 0;
}

mend_result checks_mend_pair(const code_graph *graph, const int16_t *beliefs, memory_arena *arena,
                             uint16_t *words, uint8_t *source)
{
    const uint64_t syndrome = checks_syndrome(graph, words);
    /* A hash table of the slots so far, by their columns; 0 is empty. */
    const uint32_t mask = (2U << maths_bit_length((uint64_t)graph->groups * LANES)) - 1;
    uint32_t *earlier = arena_take_zeroed(arena, (uint64_t)mask + 1, sizeof *earlier);
    if (earlier == NULL) {
        return MEND_NO_MEMORY;
    }
    uint32_t tries = syndrome != 0 ? MOST_PAIRS : 0;
    for (uint32_t slot = 0; tries > 0 && slot < graph->groups * LANES; slot++) {
        if (beliefs[slot] >= MEND_KNOWN) {
            continue;
        }
        const uint64_t column = checks_outer_column(graph, slot);
        for (uint64_t at = column ^ syndrome; tries > 0 && earlier[at & mask] != 0; at++) {
            const uint32_t other = earlier[at & mask] - 1;
            if ((checks_outer_column(graph, other) ^ column) != syndrome) {
                continue;
            }
            tries--;
            checks_flip(words, slot);
            checks_flip(words, other);
            if (checks_open(graph, words, source)) {
                return MEND_DONE;
            }
            checks_flip(words, slot);
            checks_flip(words, other);
        }
        uint64_t at = column;
        while (earlier[at & mask] != 0) {
            at++;
        }
        earlier[at & mask] = slot + 1;
    }
    return MEND_FAILED;
}
