/* Codes that a modem puts between the bits and its symbols: differential coding, the scrambler of
 * G3RUH, both of them, and the start and stop bits of a serial line. */
#include "codec/base/maths.h"
#include "radio/detect/readings.h"
#include "radio/forms/forms.h"
#include "radio/symbols/view.h"

#include <string.h>

enum {
    SAMPLE_SYMBOLS = 1 << 16,
    SERIAL_SYMBOLS = 10,
    SERIAL_MEMORY = 16,
    SERIAL_SAMPLE = 4000,
    SERIAL_PERIOD = 8 * SERIAL_SAMPLE
};

/* Each bit of one says that a symbol is XORed with the one so many before it. */
static const uint32_t scramblers[] = {0x3, 0x21001, 0x21001 ^ 0x21001 << 1};
#define SCRAMBLERS (sizeof scramblers / sizeof *scramblers)

_Static_assert(LINE_CODES == 2 * SCRAMBLERS + 1, "the serial line comes last");

/* Only hard decisions can be descrambled. */
static bool descramble(const symbol_row *row, size_t code, symbol_row *decoded)
{
    const symbol_view view = view_of(row, (uint32_t)(code / SCRAMBLERS));
    if (!view_arrange(&view, decoded)) {
        return false;
    }
    for (size_t i = row_size(decoded); i-- > 0;) {
        const uint64_t signs = row_peek(decoded, 8 * ((int64_t)i - 3)) >> 32;
        uint64_t sum = 0;
        for (uint32_t left = scramblers[code % SCRAMBLERS]; left != 0; left &= left - 1) {
            sum ^= signs >> __builtin_ctz(left);
        }
        decoded->signs[i] = (uint8_t)sum;
    }
    return true;
}

static bool undo_scrambler(const symbol_row *row, size_t code, symbol_row *decoded)
{
    symbol_row sample = *row;
    sample.is_trial = true;
    sample.signs += row->count > SAMPLE_SYMBOLS ? (row->count - SAMPLE_SYMBOLS) / 16 : 0;
    sample.count = row->count < SAMPLE_SYMBOLS ? row->count : SAMPLE_SYMBOLS;
    SCOPED_ROW trial = {0};
    SCOPED_TRACKS tracks = {0};
    if (!descramble(&sample, code, &trial)) {
        return false;
    }
    forms_find(&trial, &tracks);
    return !tracks.failed && (tracks.count == 0 || descramble(row, code, decoded));
}

/* 1 or -1 where the sign changes before this symbol, by its direction. */
static float edge_at(const symbol_row *row, int64_t symbol)
{
    return (float)bits_get(row->signs, (size_t)symbol - 1) -
           (float)bits_get(row->signs, (size_t)symbol);
}

/* A character is a start bit, eight bits from the lowest up, and a stop bit. So one place in ten
 * always has the same edge. Returns that place, or -1, and the mean edges of the first sample that
 * shows it. */
static int64_t find_start_bits(const symbol_row *row, float edges[SERIAL_SYMBOLS])
{
    for (int64_t first = 1; first < row->count; first += SERIAL_PERIOD) {
        const int64_t end = maths_clamp(first + SERIAL_SAMPLE, 0, row->count);
        memset(edges, 0, SERIAL_SYMBOLS * sizeof *edges);
        for (int64_t at = first; at < end; at++) {
            edges[at % SERIAL_SYMBOLS] += edge_at(row, at) * SERIAL_SYMBOLS / SERIAL_SAMPLE;
        }
        int64_t phase = 0;
        for (int64_t place = 1; place < SERIAL_SYMBOLS; place++) {
            phase = fabsf(edges[place]) > fabsf(edges[phase]) ? place : phase;
        }
        if (fabsf(edges[phase]) >= 0.2F) {
            return phase;
        }
    }
    return -1;
}

/* The start bits are followed through slips. */
static bool undo_serial(const symbol_row *row, symbol_row *decoded)
{
    float edges[SERIAL_SYMBOLS];
    int64_t phase = find_start_bits(row, edges);
    if (phase < 0) {
        return true;
    }
    *decoded = *row;
    decoded->ambiguity = ROW_IN_ORDER;
    if (!row_allocate(decoded, true)) {
        return false;
    }
    const symbol_view view = view_of(row, 0);
    decoded->count = 0;
    for (int64_t at = 0; at + 8 < row->count && decoded->count + 8 <= row->count; at++) {
        float *edge = &edges[at % SERIAL_SYMBOLS];
        *edge += at != 0 ? (edge_at(row, at) - *edge) / SERIAL_MEMORY : 0;
        phase = fabsf(*edge) > fabsf(edges[phase]) + 0.5F ? at % SERIAL_SYMBOLS : phase;
        for (int bit = 8; bit > 0 && at % SERIAL_SYMBOLS == phase; bit--) {
            decoded->values[decoded->count++] = view_value(&view, at + bit);
        }
    }
    row_slice(decoded);
    return true;
}

bool line_code_undo(const symbol_row *row, size_t code, symbol_row *decoded)
{
    if (code == 2 * SCRAMBLERS) {
        return undo_serial(row, decoded);
    }
    return (code >= SCRAMBLERS && row->ambiguity != ROW_ANY_BIT_ORDER) ||
           undo_scrambler(row, code, decoded);
}
