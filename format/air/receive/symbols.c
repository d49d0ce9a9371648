#include "format/air/receive/symbols.h"

#include <math.h>
#include <string.h>

enum { BIT_ORDERS = 2, PAIRINGS = 3, QPSK_LOCKS = 2 * PAIRINGS };

static int64_t symbol_bits(air_format format)
{
    return format == AIR_BITS ? 1 : format == AIR_FLOAT32 ? 32 : 8;
}

static int64_t stored_index(const symbol_view *view, int64_t symbol)
{
    return ((symbol + view->phase) ^ view->swap) - view->phase;
}

uint32_t symbols_arrangements(air_format format)
{
    return format == AIR_BITS ? BIT_ORDERS : QPSK_LOCKS;
}

symbol_view symbols_view(const air_window *window, const mark_hit *hit, uint32_t arrangement,
                         int64_t *symbol)
{
    const int64_t bits = symbol_bits(hit->format);
    /* The sign of a little-endian float is in its last byte. */
    const size_t skipped = hit->format == AIR_FLOAT32 ? (hit->address / 8 + 1) % sizeof(float) : 0;
    symbol_view view = {.bytes = window->bytes + skipped,
                        .skipped = skipped,
                        .count = 8 * (int64_t)(window->size - skipped) / bits,
                        .format = hit->format};
    if (hit->format == AIR_BITS) {
        view.swap = arrangement != 0 ? 7 : 0;
    } else {
        view.alternates = arrangement % 2 != 0;
        view.swap = arrangement / 2 != 0;
        view.phase = arrangement / 2 == 2;
    }
    *symbol = stored_index(&view, symbols_at_address(&view, (int64_t)hit->address + bits) - 1);
    return view;
}

int64_t symbols_address(const symbol_view *view, int64_t symbol)
{
    return 8 * (int64_t)view->skipped + symbol * symbol_bits(view->format);
}

int64_t symbols_at_address(const symbol_view *view, int64_t address)
{
    return (address - 8 * (int64_t)view->skipped) / symbol_bits(view->format);
}

static inline float stored_value(const uint8_t *bytes, air_format format, size_t index)
{
    if (format == AIR_BITS) {
        return (float)(2 * (bytes[index / 8] >> (7 - index % 8) & 1) - 1);
    }
    if (format == AIR_UNPACKED) {
        return (float)(2 * (bytes[index] & 1) - 1);
    }
    if (format == AIR_INT8) {
        return (float)(int8_t)bytes[index];
    }
    const uint8_t *at = bytes + sizeof(float) * index;
    const uint32_t bits =
        (uint32_t)at[3] << 24 | (uint32_t)at[2] << 16 | (uint32_t)at[1] << 8 | at[0];
    float value;
    memcpy(&value, &bits, sizeof value);
    return isfinite(value) ? value : 0;
}

void symbols_read(const symbol_view *view, int64_t first, uint32_t count, float *values)
{
    const symbol_view local = *view;
    for (uint32_t i = 0; i < count; i++) {
        const int64_t index = stored_index(&local, first + i);
        const bool exists = index >= 0 && index < local.count;
        values[i] = exists ? stored_value(local.bytes, local.format, (size_t)index) : 0;
    }
    for (uint32_t i = (first & 1) == 0; local.alternates && i < count; i += 2) {
        values[i] = -values[i];
    }
}
