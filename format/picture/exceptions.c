#include "format/picture/exceptions.h"

#include "codec/base/arithmetic.h"
#include "codec/base/memory.h"
#include "codec/header/header.h"

#include <stdlib.h>

enum { PLACE_CONTEXTS = 64, LENGTH_BITS = 6, GRID_BYTES = 5 };

typedef struct walk {
    exceptions_grid grid;
    arithmetic_coder coder;
    exceptions_source source; /* NULL when reading */
    exceptions_sink sink;
    void *user;
    uint64_t count;
    uint64_t previous[CODEC_MAX_COMPONENTS];
    adaptive_bit places[PLACE_CONTEXTS], changes, lengths[1 << LENGTH_BITS];
} walk;

/* The difference from the component's last exception, with its sign in the lowest bit. */
static uint64_t code_value(walk *at, uint64_t previous, uint64_t value)
{
    const uint64_t difference = value - previous;
    const uint64_t folded = difference << 1 ^ (0 - (difference >> 63));
    if (!arithmetic_adaptive(&at->coder, &at->changes, folded != 0)) {
        return previous;
    }
    const uint32_t top = 63U - (uint32_t)__builtin_clzll(folded | 1);
    uint32_t node = 1;
    for (uint32_t bit = LENGTH_BITS; bit-- > 0;) {
        node = 2 * node + arithmetic_adaptive(&at->coder, &at->lengths[node], top >> bit & 1);
    }
    uint64_t result = 1;
    for (uint32_t bit = node - (1U << LENGTH_BITS); bit-- > 0;) {
        result = 2 * result + arithmetic_fixed(&at->coder, 1, (uint32_t)(folded >> bit & 1));
    }
    return previous + (result >> 1 ^ (0 - (result & 1)));
}

/* Both rows of flags have room for two pixels on either side. */
static void code_row(walk *at, size_t index, const uint8_t *above, uint8_t *row)
{
    const ptrdiff_t pitch = (ptrdiff_t)at->grid.components;
    for (uint32_t x = 0; x < at->grid.width; x++) {
        for (ptrdiff_t c = 0; c < pitch; c++, index++, above++, row++) {
            const int context = row[-pitch] | row[-2 * pitch] << 1 | above[-pitch] << 2 |
                                above[0] << 3 | above[pitch] << 4 | (c > 0 ? row[-1] << 5 : 0);
            uint64_t value = 0;
            const bool is_given = at->source != NULL && at->source(at->user, index, &value);
            *row = (uint8_t)arithmetic_adaptive(&at->coder, &at->places[context], is_given);
            if (*row) {
                at->count++;
                at->previous[c] = code_value(at, at->previous[c], value);
            }
            if (*row && at->sink != NULL) {
                at->sink(at->user, index, at->previous[c]);
            }
        }
    }
}

static bool code_rows(walk *at)
{
    const size_t margin = 2 * (size_t)at->grid.components;
    const size_t length = (size_t)at->grid.width * at->grid.components;
    const size_t stride = length + 2 * margin;
    uint8_t *flags = codec_alloc(2, stride);
    if (flags == NULL) {
        return false;
    }
    for (size_t y = 0; y < at->grid.height; y++) {
        if (at->source != NULL && at->coder.position > at->coder.size) {
            break;
        }
        code_row(at, y * length, flags + margin + (y + 1) % 2 * stride,
                 flags + margin + y % 2 * stride);
    }
    free(flags);
    return true;
}

static uint64_t grid_number(exceptions_grid grid)
{
    return (uint64_t)grid.width << 24 | (uint64_t)grid.height << 8 | grid.components;
}

bool exceptions_pack(exceptions_grid grid, exceptions_source source, void *user, size_t room,
                     buffer *target, uint64_t *count)
{
    uint8_t *bytes = codec_alloc(room, 1);
    walk at = {
        .grid = grid, .coder = arithmetic_writer(bytes, room), .source = source, .user = user};
    target->failed |= bytes == NULL || !code_rows(&at);
    const size_t size = target->failed ? 0 : arithmetic_finish(&at.coder);
    const bool fits = size + GRID_BYTES <= room;
    if (fits && at.count > 0) {
        buffer_append_number(target, grid_number(grid), GRID_BYTES);
        buffer_append(target, bytes, size);
    }
    free(bytes);
    *count = at.count;
    return fits;
}

bool exceptions_unpack(exceptions_grid grid, byte_cursor packed, exceptions_sink sink, void *user)
{
    if (cursor_number(&packed, GRID_BYTES) != grid_number(grid)) {
        return true;
    }
    walk at = {.grid = grid,
               .coder = arithmetic_reader(packed.bytes, packed.left),
               .sink = sink,
               .user = user};
    return code_rows(&at);
}
