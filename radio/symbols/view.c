#include "radio/symbols/view.h"

#include "codec/base/bits.h"

enum {
    BIT_ORDERS = 2,
    PAIRINGS = 3,
    QPSK_LOCKS = 2 * PAIRINGS,
    REVERSES_BYTES = 7,
    SAMPLE_SYMBOLS = 1 << 16
};

uint32_t view_arrangements(const symbol_row *row)
{
    return row->sample_bits == 1 ? BIT_ORDERS : QPSK_LOCKS;
}

symbol_view view_of(const symbol_row *row, uint32_t arrangement)
{
    if (row->sample_bits == 1) {
        return (symbol_view){.row = row, .swap = arrangement != 0 ? REVERSES_BYTES : 0};
    }
    return (symbol_view){row, arrangement / 2 != 0, arrangement / 2 == 2, arrangement % 2 != 0};
}

void view_read(const symbol_view *view, int64_t first, uint32_t count, float *values)
{
    const symbol_view local = *view;
    const symbol_row *row = view->row;
    const bool is_plain = local.swap == 0 && first >= 0 && first + count <= row->count;
    for (uint32_t i = 0; is_plain && i < count; i++) {
        values[i] = row->values != NULL
                        ? row->values[first + i]
                        : (float)(2 * (int)bits_get(row->signs, (size_t)first + i) - 1);
    }
    for (uint32_t i = 0; !is_plain && i < count; i++) {
        const int64_t place = view_place(&local, first + i);
        if (place < 0 || place >= row->count) {
            values[i] = 0;
        } else if (row->values != NULL) {
            values[i] = row->values[place];
        } else {
            values[i] = (float)(2 * (int)bits_get(row->signs, (size_t)place) - 1);
        }
    }
    for (uint32_t i = (first & 1) == 0; local.alternates && i < count; i += 2) {
        values[i] = -values[i];
    }
}

void view_read_signs(const symbol_view *view, int64_t first, int64_t count, int16_t *signs)
{
    const symbol_view local = *view;
    const symbol_row *row = view->row;
    const bool is_plain = local.swap == 0 && !local.alternates && row->values == NULL &&
                          first >= 0 && first + count <= row->count;
    int64_t done = 0;
    for (; is_plain && done + 8 <= count; done += 8) {
        const uint16_t byte = (uint16_t)(row_peek(row, first + done) >> 56);
        static const uint16_t masks[8] = {128, 64, 32, 16, 8, 4, 2, 1};
        for (int i = 0; i < 8; i++) {
            signs[done + i] = (int16_t)((byte & masks[i]) != 0 ? 1 : -1);
        }
    }
    for (; done < count; done++) {
        signs[done] = (int16_t)view_sign(&local, first + done);
    }
}

static bool arrange(const symbol_view *view, int64_t first, int64_t count, symbol_row *arranged)
{
    *arranged = *view->row;
    arranged->count = count;
    if (!row_allocate(arranged, false)) {
        return false;
    }
    for (size_t i = 0; i < row_size(arranged); i++) {
        /* The byte, with the signs before and after it. */
        uint32_t signs = (uint32_t)(row_peek(view->row, first + 8 * (int64_t)i - 1) >> 54);
        if (view->swap == REVERSES_BYTES) {
            signs = (uint32_t)bits_reverse(signs >> 1 & 0xFF) << 1;
        } else if (view->swap != 0) {
            const uint32_t firsts = view->phase != 0 ? 0x2AA : 0x154;
            signs = (signs & firsts) >> 1 | (signs << 1 & firsts);
        }
        arranged->signs[i] = (uint8_t)(signs >> 1 ^ (view->alternates ? 0x55 : 0));
    }
    return true;
}

bool view_arrange(const symbol_view *view, symbol_row *arranged)
{
    return arrange(view, 0, view->row->count, arranged);
}

bool view_sample(const symbol_view *view, symbol_row *sample)
{
    const int64_t count = view->row->count < SAMPLE_SYMBOLS ? view->row->count : SAMPLE_SYMBOLS;
    const bool is_made = arrange(view, (view->row->count - count) / 16 * 8, count, sample);
    sample->frames = NULL;
    return is_made;
}
