/* Codewords without framing: their bits or cells out, and soft values or cells in. */
#include "codec/base/bits.h"
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/scoped.h"
#include "format/file/cells.h"
#include "format/picture/picture.h"
#include "radio/options.h"
#include "radio/send/parts.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { SOFT_PEAK = 127, SOFT_MEDIAN = 24 };
/* A class of size is a float's exponent and the first three bits of its fraction. */
enum { CLASS_SHIFT = 20, SIZE_CLASSES = 1 << (31 - CLASS_SHIFT) };

size_t jscc_file_codeword_count(const jscc_file *file)
{
    return (size_t)file->header.codeword_count + 1;
}

uint32_t jscc_file_codeword_length(const jscc_file *file, size_t index)
{
    return index < jscc_file_codeword_count(file) ? file_codeword_bits(file, (uint32_t)index) : 0;
}

static uint32_t length_of(const jscc_file *file, const uint32_t *lengths, uint32_t word)
{
    return lengths != NULL ? lengths[word] : file_codeword_bits(file, word);
}

static jscc_status add_lengths(const jscc_file *file, const uint32_t *lengths, uint64_t *total,
                               jscc_error *error)
{
    *total = 0;
    for (uint32_t word = 0; word < jscc_file_codeword_count(file); word++) {
        const uint32_t length = length_of(file, lengths, word);
        if (length > RECEPTION_MAX_SPAN) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                             "codeword %u cannot have %u bits: the most is %d", word, length,
                             RECEPTION_MAX_SPAN);
        }
        *total += length;
    }
    return JSCC_OK;
}

jscc_status jscc_file_get_bits(const jscc_file *file, const uint32_t *lengths,
                               const jscc_settings *settings, uint8_t *bits, jscc_error *error)
{
    uint64_t total;
    jscc_status status = add_lengths(file, lengths, &total, error);
    if (status != JSCC_OK) {
        return status;
    }
    const size_t words = jscc_file_codeword_count(file);
    SCOPED air_excerpt *excerpts = codec_alloc(words, sizeof *excerpts);
    if (excerpts == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }

    bool has_top_up = false;
    for (uint32_t word = 0; word < words; word++) {
        excerpts[word].count = length_of(file, lengths, word);
        has_top_up |= word > 0 && excerpts[word].count > file_codeword_bits(file, word);
    }
    status = payload_fill(excerpts, file, has_top_up, settings, error);
    for (size_t word = 0; status == JSCC_OK && word < words; word++) {
        for (uint32_t i = 0; i < excerpts[word].count; i++) {
            *bits++ = (uint8_t)bits_get(excerpts[word].bits, i);
        }
    }
    free(excerpts[0].bits);
    return status;
}

/* Roughly, among the finite values that were heard. A mean would follow a few huge ones. */
static double median_size(const float *values, size_t count)
{
    size_t in_class[SIZE_CLASSES] = {0};
    size_t heard = 0;
    for (size_t i = 0; i < count; i++) {
        float size = fabsf(values[i]);
        uint32_t pattern;
        memcpy(&pattern, &size, sizeof pattern);
        if (size > 0 && isfinite(size)) {
            in_class[pattern >> CLASS_SHIFT]++;
            heard++;
        }
    }
    uint32_t size_class = 0;
    for (size_t seen = in_class[0]; 2 * seen < heard; seen += in_class[size_class]) {
        size_class++;
    }
    const uint32_t middle = size_class << CLASS_SHIFT | 1U << (CLASS_SHIFT - 1);
    float median;
    memcpy(&median, &middle, sizeof median);
    return median;
}

static void quantise(const float *values, size_t count, int8_t *soft)
{
    const double scale = SOFT_MEDIAN / median_size(values, count);
    for (size_t i = 0; i < count; i++) {
        const double value = isnan(values[i]) ? 0 : values[i] * scale;
        soft[i] = (int8_t)lround(fmax(-SOFT_PEAK, fmin(value, SOFT_PEAK)));
    }
}

static reception with_notes(const jscc_air_options *options)
{
    reception heard = {0};
    for (note_kind kind = 0; kind < NOTE_KINDS; kind++) {
        heard.notes[kind] = air_options_or_defaults(options)->notes[kind];
    }
    return heard;
}

static jscc_status add_values(jscc_file *file, const uint32_t *lengths, const float *values,
                              const jscc_air_options *options, jscc_error *error)
{
    uint64_t total;
    jscc_status status = add_lengths(file, lengths, &total, error);
    if (status != JSCC_OK) {
        return status;
    }
    const size_t words = jscc_file_codeword_count(file);
    SCOPED codec_span *spans = codec_alloc(words * sizeof *spans + total, 1);
    if (spans == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    int8_t *soft = (int8_t *)(spans + words);
    quantise(values, (size_t)total, soft);
    for (uint32_t word = 0; word < words; word++) {
        spans[word] = (codec_span){word, 0, length_of(file, lengths, word), NULL, soft};
        soft += spans[word].count;
    }
    reception heard = with_notes(options);
    heard.spans = spans;
    heard.span_count = words;
    return file_add_reception(file, &heard, error);
}

jscc_status jscc_file_from_values(const jscc_file *sent, const uint32_t *lengths,
                                  const float *values, const jscc_air_options *options,
                                  jscc_file **file, jscc_error *error)
{
    /* The header has passed its reader's limits already. */
    jscc_settings unlimited = *settings_or_defaults(NULL);
    unlimited.runtime.limits = (codec_limits){0};
    unlimited.max_metadata = 0;
    jscc_status status = file_from_packed(sent->packed, sent->packed_size, &unlimited, file, error);
    if (status == JSCC_OK) {
        status = metadata_copy((*file)->shape, sent->shape, error);
    }
    if (status == JSCC_OK && values != NULL) {
        status = add_values(*file, lengths, values, options, error);
    }
    if (status != JSCC_OK) {
        jscc_file_free(*file);
        *file = NULL;
    }
    return status;
}

/* A top-up has new bits under the same symbols of the residual. */
static void superpose(const jscc_file *file, const uint32_t *lengths, const uint8_t *bits,
                      float *symbols)
{
    const float amplitude = cells_bit_amplitude(&file->header);
    const reception *sent = file_sent_cells(file);
    for (uint32_t word = 0; word < jscc_file_codeword_count(file); word++) {
        const uint32_t planned = file_codeword_bits(file, word);
        const uint32_t length = length_of(file, lengths, word);
        for (uint32_t i = 0; i < length; i++) {
            symbols[i] = bits[i] != 0 ? amplitude : -amplitude;
            if (sent != NULL) {
                const uint32_t first = i % planned;
                const stored_cell stored = {sent->spans[word].soft[first], INT8_MAX};
                symbols[i] += cell_load(stored).value - (bits[first] != 0 ? amplitude : -amplitude);
            }
        }
        bits += length;
        symbols += length;
    }
}

jscc_status jscc_file_get_symbols(const jscc_file *file, const uint32_t *lengths,
                                  const jscc_settings *settings, float *symbols, jscc_error *error)
{
    if (header_has_residual(&file->header) && file_sent_cells(file) == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_INCOMPLETE,
                         "only the encoder's own file, undamaged, holds the whole residual");
    }
    uint64_t total;
    jscc_status status = add_lengths(file, lengths, &total, error);
    if (status != JSCC_OK) {
        return status;
    }
    SCOPED uint8_t *bits = codec_alloc(total, 1);
    status = bits != NULL ? jscc_file_get_bits(file, lengths, settings, bits, error)
                          : JSCC_FAIL_MEMORY(error);
    if (status == JSCC_OK) {
        superpose(file, lengths, bits, symbols);
    }

    return status;
}

static jscc_status add_symbols(jscc_file *file, const uint32_t *lengths, const float *symbols,
                               const float *variances, const jscc_air_options *options,
                               jscc_error *error)
{
    uint64_t total;
    jscc_status status = add_lengths(file, lengths, &total, error);
    if (status != JSCC_OK) {
        return status;
    }
    SCOPED uint32_t *planned = codec_planned_lengths(&file->header);
    RELEASED_BY(cell_table_release) cell_table table = {0};
    if (planned == NULL || !cell_table_open(&table, file->header.codeword_count + 1,
                                            lengths != NULL ? lengths : planned)) {
        return JSCC_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < total; i++) {
        if (isfinite(symbols[i]) && variances[i] >= 0) {
            table.cells[i] = (cell){symbols[i], 1 / fmaxf(variances[i], 1 / CELL_NOISELESS)};
        }
    }
    return file_add_cells(file, &table, header_has_residual(&file->header), with_notes(options),
                          error);
}

jscc_status jscc_file_from_symbols(const jscc_file *sent, const uint32_t *lengths,
                                   const float *symbols, const float *variances,
                                   const jscc_air_options *options, jscc_file **file,
                                   jscc_error *error)
{
    jscc_status status = jscc_file_from_values(sent, NULL, NULL, NULL, file, error);
    if (status == JSCC_OK) {
        status = add_symbols(*file, lengths, symbols, variances, options, error);
    }
    if (status != JSCC_OK) {
        jscc_file_free(*file);
        *file = NULL;
    }
    return status;
}
