#include "radio/symbols/view.h"

enum { REVERSES_BYTES = 7, SWAPS_PAIRS = 1 };

uint32_t view_arrangements(const symbol_row *row)
{
    static const uint32_t counts[] = {
        [ROW_IN_ORDER] = 1, [ROW_ANY_BIT_ORDER] = 2, [ROW_ANY_QPSK_LOCK] = VIEW_MAX_ARRANGEMENTS};
    return counts[row->ambiguity];
}

symbol_view view_of(const symbol_row *row, uint32_t arrangement)
{
    symbol_view view = {.row = row, .values = row->values, .scale = 1};
    if (row->ambiguity == ROW_ANY_QPSK_LOCK) {
        /* I and Q are in order or exchanged, the row may start with either, and one is negated. */
        view.swap = arrangement >= 2 ? SWAPS_PAIRS : 0;
        view.phase = arrangement >= 4;
        view.alternates = arrangement % 2 != 0;
    } else if (arrangement != 0) {
        view.swap = REVERSES_BYTES;
    }
    return view;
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

bool view_arrange(const symbol_view *view, symbol_row *arranged)
{
    *arranged = *view->row;
    arranged->ambiguity = ROW_IN_ORDER;
    if (!row_allocate(arranged, false)) {
        return false;
    }
    const size_t size = row_size(arranged);
    if (view->swap == 0 && !view->alternates) {
        memcpy(arranged->signs, view->row->signs, size);
        return true;
    }
    for (size_t i = 0; i < size; i++) {
        /* The byte, with the signs before and after it. */
        uint32_t signs = (uint32_t)(row_peek(view->row, 8 * (int64_t)i - 1) >> 54);
        if (view->swap == REVERSES_BYTES) {
            signs = (uint32_t)bits_reverse(signs >> 1 & 0xFF) << 1;
        } else if (view->swap == SWAPS_PAIRS) {
            const uint32_t firsts = view->phase != 0 ? 0x2AA : 0x154;
            signs = (signs & firsts) >> 1 | (signs << 1 & firsts);
        }
        arranged->signs[i] = (uint8_t)(signs >> 1 ^ (view->alternates ? 0x55 : 0));
    }
    return true;
}
