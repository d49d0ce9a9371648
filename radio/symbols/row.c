#include "radio/symbols/row.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

bool row_allocate(symbol_row *row, bool is_soft)
{
    uint8_t *block = codec_alloc(ROW_LEAD + row_size(row) + ROW_PADDING, 1);
    row->signs = block != NULL ? block + ROW_LEAD : NULL;
    row->values = is_soft ? codec_resize(NULL, (uint64_t)row->count, sizeof *row->values) : NULL;
    return block != NULL && (row->values != NULL || !is_soft);
}

bool row_from_frames(air_window *window, const frame_list *list, symbol_row *row)
{
    *row = (symbol_row){.window = window,
                        .format = list->format,
                        .count = 8 * (int64_t)list->bytes.size,
                        .frames = list,
                        .sample_bits = 1};
    if (frames_failed(list) || !row_allocate(row, false)) {
        return false;
    }
    if (row->count != 0) {
        memcpy(row->signs, list->bytes.bytes, list->bytes.size);
    }
    return true;
}

void row_release(symbol_row *row)
{
    free(row->signs != NULL ? row->signs - ROW_LEAD : NULL);
    free(row->values);
    row->signs = NULL;
    row->values = NULL;
}

static size_t address_of(const symbol_row *row, int64_t symbol)
{
    symbol = maths_clamp(symbol, 0, row->count);
    return row->frames != NULL ? frames_address(row->frames, symbol / 8)
                               : row->start + (size_t)symbol * row->sample_bits / 8;
}

size_t row_address(const symbol_row *row, int64_t symbol)
{
    return address_of(row, symbol < row->count ? symbol : row->count - 1);
}

frame_origin row_origin(const symbol_row *row, int64_t symbol)
{
    return row->frames != NULL ? frames_origin(row->frames, frames_find(row->frames, symbol / 8))
                               : (frame_origin){0};
}

void row_take(symbol_row *row, int64_t first, int64_t end)
{
    first = maths_clamp(first, 0, row->count);
    end = maths_clamp(end, first, row->count);
    const size_t from = address_of(row, first);
    const size_t to = address_of(row, end);
    memset(row->window->bytes + from, 0, to > from ? to - from : 0);
    if (end / 8 > (first + 7) / 8) {
        memset(row->signs + (first + 7) / 8, 0, (size_t)(end / 8 - (first + 7) / 8));
    }
    row->window->has_finds = true;
}
