#include "codec/header/syntax.h"

#include "codec/base/maths.h"

#include <string.h>

bool syntax_is_sound(header_syntax *syntax)
{
    if (arithmetic_overran(&syntax->coder)) {
        syntax_reject(syntax);
    }
    return syntax->status == JSCC_OK;
}

void syntax_reject(header_syntax *syntax)
{
    syntax->status = syntax->status == JSCC_OK ? JSCC_ERROR_DAMAGED : syntax->status;
}

uint32_t syntax_fixed(header_syntax *syntax, uint32_t width, uint32_t value)
{
    return arithmetic_fixed(&syntax->coder, width, value);
}

uint32_t syntax_tree(header_syntax *syntax, adaptive_bit *tree, uint32_t width, uint32_t value)
{
    uint32_t node = 1;
    for (uint32_t bit = width; bit-- > 0;) {
        node = node << 1 | arithmetic_adaptive(&syntax->coder, &tree[node], (value >> bit) & 1);
    }
    return node - (1U << width);
}

uint32_t syntax_number(header_syntax *syntax, number_model *model, uint32_t value)
{
    const uint32_t length = syntax_tree(syntax, model->length, 5, maths_bit_length(value));
    return length == 0 ? 0 : 1U << (length - 1) | syntax_fixed(syntax, length - 1, value);
}

int32_t syntax_signed(header_syntax *syntax, number_model *model, int32_t value)
{
    if (!arithmetic_adaptive(&syntax->coder, &model->length[0], value != 0)) {
        return 0;
    }
    const bool is_negative = arithmetic_adaptive(&syntax->coder, &model->length[32], value < 0);
    const uint32_t size = syntax_number(syntax, model, (uint32_t)(value < 0 ? -value : value));
    return is_negative ? -(int32_t)size : (int32_t)size;
}

bool syntax_grow(header_syntax *syntax, void *array, uint32_t count, size_t size)
{
    if (!syntax_is_sound(syntax) || !syntax_reads(syntax)) {
        return syntax->status == JSCC_OK;
    }
    uint8_t *items;
    memcpy(&items, array, sizeof items);
    /* The room doubles whenever the count reaches a power of two. */
    if ((count & (count - 1)) == 0) {
        items = syntax->resize(items, maths_max(2 * count, 1), size);
        if (items == NULL) {
            syntax->status = JSCC_ERROR_MEMORY;
            return false;
        }
        memcpy(array, &items, sizeof items);
    }
    memset(items + count * size, 0, size);
    return true;
}

void syntax_bytes(header_syntax *syntax, uint8_t **bytes, uint32_t *size)
{
    number_model model = {0};
    *size = (uint32_t)syntax_signed(syntax, &model, (int32_t)*size);
    for (uint32_t i = 0; i < *size && syntax_grow(syntax, bytes, i, 1); i++) {
        const uint8_t byte = (uint8_t)syntax_fixed(syntax, 8, (*bytes)[i]);
        if (syntax_reads(syntax)) {
            (*bytes)[i] = byte;
        }
    }
}
