#include "codec/base/arithmetic.h"

#include "codec/base/memory.h"

#include <stdlib.h>

enum { WINDOW_BYTES = 4, HALVE_COUNTS_AT = 1024 };

static void take_byte(arithmetic_coder *coder)
{
    const uint32_t byte = coder->position < coder->size ? coder->input[coder->position] : 0;
    coder->window = coder->window << 8 | byte;
    coder->position++;
}

static void put_byte(arithmetic_coder *coder, uint32_t byte)
{
    if (coder->only_counts) {
        coder->position++;
        return;
    }
    if (coder->position == coder->size && !coder->lacks_memory) {
        uint8_t *grown = codec_resize(coder->output, 2 * coder->size + 1024, 1);
        coder->lacks_memory = grown == NULL;
        if (grown != NULL) {
            coder->output = grown;
            coder->size = 2 * coder->size + 1024;
        }
    }
    if (!coder->lacks_memory) {
        coder->output[coder->position++] = (uint8_t)byte;
    }
}

arithmetic_coder arithmetic_writer(void)
{
    return (arithmetic_coder){.high = UINT32_MAX};
}

arithmetic_coder arithmetic_counter(void)
{
    return (arithmetic_coder){.high = UINT32_MAX, .only_counts = true};
}

arithmetic_coder arithmetic_reader(const uint8_t *bytes, size_t size)
{
    static const uint8_t nothing = 0;
    arithmetic_coder coder = {
        .high = UINT32_MAX, .input = size > 0 ? bytes : &nothing, .size = size};
    for (int i = 0; i < WINDOW_BYTES; i++) {
        take_byte(&coder);
    }
    return coder;
}

uint8_t *arithmetic_finish(arithmetic_coder *coder, size_t *size)
{
    /* The top bytes of `low` and `high` differ, so this byte and zeros lie between the two. */
    put_byte(coder, (coder->low >> 24) + 1);
    if (coder->lacks_memory) {
        free(coder->output);
        return NULL;
    }
    *size = coder->position;
    return coder->output;
}

bool arithmetic_overran(const arithmetic_coder *coder)
{
    return coder->input != NULL && coder->position >= coder->size + WINDOW_BYTES;
}

uint32_t arithmetic_bit(arithmetic_coder *coder, uint32_t chance_of_one, uint32_t bit)
{
    const uint32_t middle =
        coder->low +
        (uint32_t)(((uint64_t)(coder->high - coder->low) * (ARITHMETIC_ONE - chance_of_one)) >> 16);
    if (coder->input != NULL) {
        bit = coder->window > middle;
    }
    if (bit == 0) {
        coder->high = middle;
    } else {
        coder->low = middle + 1;
    }
    while ((coder->low ^ coder->high) >> 24 == 0) {
        if (coder->input != NULL) {
            take_byte(coder);
        } else {
            put_byte(coder, coder->low >> 24);
        }
        coder->low <<= 8;
        coder->high = coder->high << 8 | 255;
    }
    return bit != 0;
}

uint32_t arithmetic_adaptive(arithmetic_coder *coder, adaptive_bit *model, uint32_t bit)
{
    const uint32_t seen = (uint32_t)model->seen[0] + model->seen[1];
    bit = arithmetic_bit(coder, (2U * model->seen[1] + 1) * (ARITHMETIC_ONE / 2) / (seen + 1), bit);
    model->seen[bit]++;
    if (seen + 1 == HALVE_COUNTS_AT) {
        model->seen[0] /= 2;
        model->seen[1] /= 2;
    }
    return bit;
}

uint32_t arithmetic_fixed(arithmetic_coder *coder, uint32_t width, uint32_t value)
{
    uint32_t result = 0;
    while (width-- > 0) {
        result = result << 1 | arithmetic_bit(coder, ARITHMETIC_ONE / 2, (value >> width) & 1);
    }
    return result;
}
