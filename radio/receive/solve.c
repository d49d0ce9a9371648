/* Reads a coded header from barely enough sure bits. Its code is linear, so where a link only loses
 * bits, elimination needs about a fifth fewer of them than belief propagation does. */
#include "radio/receive/stages.h"

#include "codec/base/bits.h"
#include "codec/base/memory.h"
#include "codec/code/hosted.h"
#include "radio/evidence/track.h"

#include <math.h>
#include <string.h>

enum {
    MAX_SIZE = 512, /* a longer header is spread over enough packets to need no such help */
    MAX_EXPANSION = 16,
    SURE = 6 * LLR_PER_NAT,
    /* The header's own checks are part of the code, so only spare bits vouch for a solution. */
    LEAST_SPARE = 16
};

static uint32_t count_sure(const float *llrs, uint32_t count)
{
    uint32_t sure = 0;
    for (uint32_t i = 0; i < count; i++) {
        sure += fabsf(llrs[i]) >= SURE;
    }
    return sure;
}

int64_t solve_work(const float *llrs, uint32_t count, uint32_t size, uint32_t choices)
{
    const int64_t unknowns = 8 * (int64_t)size + choices;
    const int64_t sure = count_sure(llrs, count);
    /* With many more, belief propagation would have done it, were they all right. */
    const bool is_plenty = choices == 0 && sure > 2 * unknowns + 256;
    if (size > MAX_SIZE || sure < unknowns + LEAST_SPARE || is_plenty ||
        count > MAX_EXPANSION * (unknowns + 64)) {
        return 0;
    }
    return unknowns * (8 * (int64_t)count + unknowns * sure / 128);
}

/* Each row is what some source bits add to the sure bits, followed by which source bits those are.
 */
typedef struct equations {
    const float *llrs;
    uint32_t count, size;
    solve_choices choices;
    size_t sure_words, words;
    uint64_t *rows;
    uint32_t *pivots;
    uint8_t *encoded, *of_zero;
} equations;

/* `bits` is NULL for those that were heard. The code is affine, so `base` is taken off. */
static void gather_sure(const equations *system, const uint8_t *bits, const uint8_t *base,
                        uint64_t *row)
{
    for (uint32_t i = 0, held = 0; i < system->count; i++) {
        if (fabsf(system->llrs[i]) >= SURE) {
            const uint32_t bit = bits != NULL ? bits_get(bits, i) : system->llrs[i] > 0;
            row[held / 64] |= (uint64_t)(bit ^ (base != NULL ? bits_get(base, i) : 0)) << held % 64;
            held++;
        }
    }
}

/* Takes the rows before it off a row. Returns its first sure bit that is left, or UINT32_MAX. */
static uint32_t reduce(const equations *system, uint32_t index)
{
    uint64_t *row = system->rows + index * system->words;
    for (uint32_t i = 0; i < index; i++) {
        const uint32_t pivot = system->pivots[i];
        if (pivot != UINT32_MAX && (row[pivot / 64] >> pivot % 64 & 1) != 0) {
            const uint64_t *other = system->rows + i * system->words;
            for (size_t word = pivot / 64; word < system->words; word++) {
                row[word] ^= other[word];
            }
        }
    }
    for (uint32_t word = 0; word < system->sure_words; word++) {
        if (row[word] != 0) {
            return 64 * word + (uint32_t)__builtin_ctzll(row[word]);
        }
    }
    return UINT32_MAX;
}

static jscc_status eliminate(const equations *system, uint8_t *bytes)
{
    const uint32_t unknowns = 8 * system->size;
    memset(bytes, 0, system->size);
    jscc_status status = codec_block_encode(bytes, system->size, 0, system->count, system->of_zero);
    for (uint32_t i = 0; i < unknowns && status == JSCC_OK; i++) {
        uint64_t *row = system->rows + i * system->words;
        bytes[i / 8] = (uint8_t)(0x80 >> i % 8);
        status = codec_block_encode(bytes, system->size, 0, system->count, system->encoded);
        bytes[i / 8] = 0;
        gather_sure(system, system->encoded, system->of_zero, row);
        row[system->sure_words + i / 64] = UINT64_C(1) << i % 64;
        system->pivots[i] = reduce(system, i);
        status = status == JSCC_OK && system->pivots[i] == UINT32_MAX ? JSCC_ERROR_DAMAGED : status;
    }
    if (status != JSCC_OK) {
        return status;
    }
    const uint32_t rows = unknowns + system->choices.count;
    for (uint32_t i = unknowns; i < rows; i++) {
        const uint8_t *pattern =
            system->choices.patterns + (i - unknowns) * bits_bytes(system->count);
        gather_sure(system, pattern, NULL, system->rows + i * system->words);
        system->pivots[i] = reduce(system, i);
    }
    uint64_t *heard = system->rows + rows * system->words;
    gather_sure(system, NULL, system->of_zero, heard);
    if (reduce(system, rows) != UINT32_MAX) {
        return JSCC_ERROR_DAMAGED;
    }
    for (uint32_t i = 0; i < unknowns; i++) {
        bits_put(bytes, i, heard[system->sure_words + i / 64] >> i % 64 & 1);
    }
    return JSCC_OK;
}

jscc_status solve_block(const float *llrs, uint32_t count, uint32_t size, solve_choices choices,
                        uint8_t *bytes)
{
    const uint32_t rows = 8 * size + choices.count;
    const size_t sure_words = count_sure(llrs, count) / 64 + 1;
    const size_t words = sure_words + size / 8 + 1;
    SCOPED uint64_t *matrix = codec_alloc((rows + 1) * words, sizeof *matrix);
    SCOPED uint32_t *pivots = codec_alloc(rows, sizeof *pivots);
    SCOPED uint8_t *encoded = codec_alloc(bits_bytes(count), 1);
    SCOPED uint8_t *of_zero = codec_alloc(bits_bytes(count), 1);
    if (matrix == NULL || pivots == NULL || encoded == NULL || of_zero == NULL) {
        return JSCC_ERROR_MEMORY;
    }
    const equations system = {llrs,  count,  size,   choices, sure_words,
                              words, matrix, pivots, encoded, of_zero};
    return eliminate(&system, bytes);
}
