#include "radio/symbols/row.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

bool row_allocate(symbol_row *row, bool is_soft)
{
    uint8_t *block = codec_alloc_unaligned(ROW_LEAD + row_size(row) + ROW_PADDING, 1);
    row->signs = block != NULL ? block + ROW_LEAD : NULL;
    row->values = is_soft ? codec_resize(NULL, (uint64_t)row->count, sizeof *row->values) : NULL;
    return block != NULL && (row->values != NULL || !is_soft);
}

bool row_from_frames(const frame_list *list, byte_range own, symbol_row *row)
{
    *row = (symbol_row){
        .count = 8 * (int64_t)list->bytes.size, .format = list->format, .frames = list, .own = own};
    if (list->bytes.failed || !row_allocate(row, false)) {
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

void row_slice(symbol_row *row)
{
    for (size_t i = 0; i < (size_t)row->count; i++) {
        bits_put(row->signs, i, row->values[i] > 0);
    }
}

size_t row_address(const symbol_row *row, int64_t symbol)
{
    symbol = maths_clamp(symbol, 0, row->count - 1);
    if (row->frames != NULL) {
        return frames_address(row->frames, symbol / 8);
    }
    const int64_t size = (int64_t)(row->source.end - row->source.start);
    return row->source.start + (size_t)(symbol * size / row->count);
}

bool row_owns(const symbol_row *row, int64_t symbol)
{
    const size_t address = row_address(row, symbol);
    return address >= row->own.start && address < row->own.end;
}

frame_origin row_origin(const symbol_row *row, int64_t symbol)
{
    return row->frames != NULL ? frames_origin(row->frames, frames_find(row->frames, symbol / 8))
                               : (frame_origin){0};
}
