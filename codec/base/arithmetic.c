#include "codec/base/arithmetic.h"

#include "codec/base/build.h"

enum { WINDOW_BYTES = 4, HALVE_COUNTS_AT = 1024 };

static bool is_reading(const arithmetic_coder *coder)
{
    return !CODEC_IN_SENDER && coder->input != NULL;
}

static void take_byte(arithmetic_coder *coder)
{
    const uint32_t byte = coder->position < coder->size ? coder->input[coder->position] : 0;
    coder->window = coder->window << 8 | byte;
    coder->position++;
}

static void put_byte(arithmetic_coder *coder, uint32_t byte)
{
    if (coder->position < coder->size) {
        coder->output[coder->position] = (uint8_t)byte;
    }
    coder->position++;
}

arithmetic_coder arithmetic_writer(uint8_t *bytes, size_t size)
{
    return (arithmetic_coder){.high = UINT32_MAX, .output = bytes, .size = size};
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

size_t arithmetic_finish(arithmetic_coder *coder)
{
    /* The top bytes of `low` and `high` differ, so this byte and zeros lie between the two. */
    put_byte(coder, (coder->low >> 24) + 1);
    return coder->position;
}

bool arithmetic_overran(const arithmetic_coder *coder)
{
    return is_reading(coder) && coder->position >= coder->size + WINDOW_BYTES;
}

uint32_t arithmetic_bit(arithmetic_coder *coder, uint32_t chance_of_one, uint32_t bit)
{
    const uint32_t middle =
        coder->low +
        (uint32_t)(((uint64_t)(coder->high - coder->low) * (ARITHMETIC_ONE - chance_of_one)) >> 16);
    if (is_reading(coder)) {
        bit = coder->window > middle;
    }
    if (bit == 0) {
        coder->high = middle;
    } else {
        coder->low = middle + 1;
    }
    while ((coder->low ^ coder->high) >> 24 == 0) {
        if (is_reading(coder)) {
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
