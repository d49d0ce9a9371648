#include "codec/code/mend.h"

#include "codec/base/crc.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* Parity bits that are not spent on suspects, so that few wrong cures get as far as the CRC. */
enum { SPARE_PARITY = 4 };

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

bool checks_mend(const code_graph *graph, const suspect_list *suspects, uint64_t syndrome,
                 uint16_t *words)
{
    column_sum basis[CODE_MAX_OUTER_BITS] = {0};
    const suspect *chosen[CODE_MAX_OUTER_BITS];
    uint32_t count = 0;
    for (uint32_t i = 0;
         i < suspects->count && count + SPARE_PARITY < code_outer_bits(&graph->code); i++) {
        column_sum sum = {0, UINT64_C(1) << count};
        for (uint32_t bit = 0; bit < suspects->items[i].count; bit++) {
            sum.value ^= checks_outer_column(graph, suspects->items[i].slots[bit]);
        }
        sum = reduce(basis, sum);
        if (sum.value != 0) {
            basis[__builtin_ctzll(sum.value)] = sum;
            chosen[count++] = &suspects->items[i];
        }
    }
    const column_sum cure = reduce(basis, (column_sum){syndrome, 0});
    for (uint32_t i = 0; cure.value == 0 && i < count; i++) {
        for (uint32_t bit = 0; (cure.members >> i) & 1 && bit < chosen[i]->count; bit++) {
            words[chosen[i]->slots[bit] / LANES] ^=
                (uint16_t)(1U << (chosen[i]->slots[bit] % LANES));
        }
    }
    return cure.value == 0;
}

bool checks_suspect_pairs(const code_graph *graph, uint64_t syndrome, suspect_list *suspects)
{
    /* A hash table of the slots so far, by their columns; 0 is empty. */
    const uint32_t mask = (2U << maths_bit_length((uint64_t)graph->groups * LANES)) - 1;
    uint32_t *earlier = codec_alloc((uint64_t)mask + 1, sizeof *earlier);
    for (uint32_t slot = 0; earlier != NULL && slot < graph->groups * LANES; slot++) {
        const uint64_t column = checks_outer_column(graph, slot);
        for (uint64_t at = column ^ syndrome; earlier[at & mask] != 0; at++) {
            const uint32_t other = earlier[at & mask] - 1;
            if ((checks_outer_column(graph, other) ^ column) == syndrome) {
                suspects_add(suspects, &(suspect){0, 2, {other, slot}});
            }
        }
        uint64_t at = column;
        while (earlier[at & mask] != 0) {
            at++;
        }
        earlier[at & mask] = slot + 1;
    }
    free(earlier);
    return earlier != NULL;
}
