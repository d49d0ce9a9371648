#include "codec/residual/cells.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    VALUE_UNIT = 32,
    CODES_PER_OCTAVE = 6,
    CODE_OF_ONE = 48,
    SOFT_PER_NAT = 10,
    /* These bound the memory that a few cells far out can ask for. */
    MAX_TOP_UP = 8,
    MAX_SPARSENESS = 64
};

static float precision_of(int32_t code)
{
    return (float)maths_exp2((double)(code - CODE_OF_ONE) / CODES_PER_OCTAVE);
}

/* Noisy values shrink as their log-likelihood ratios do, which also keeps them within a byte. */
static float stored_unit(float precision)
{
    return VALUE_UNIT * precision / (4 + precision);
}

stored_cell cell_store(cell heard)
{
    if (!(heard.precision >= precision_of(1)) || !isfinite(heard.value)) {
        return (stored_cell){0, 0};
    }
    const double octaves = maths_log2(fminf(heard.precision, CELL_NOISELESS));
    const int8_t code = (int8_t)fmin(CODE_OF_ONE + CODES_PER_OCTAVE * octaves + 0.5, INT8_MAX);
    const float size = fminf(fabsf(heard.value) * stored_unit(precision_of(code)) + 1, INT8_MAX);
    return (stored_cell){(int8_t)copysignf(size, heard.value), code};
}

cell cell_load(stored_cell stored)
{
    if (stored.value == 0 || stored.precision <= 0) {
        return (cell){0, 0};
    }
    const float precision = precision_of(stored.precision);
    const float middle = (float)stored.value - copysignf(0.5F, stored.value);
    return (cell){middle / stored_unit(precision), precision};
}

void cell_add(cell *sum, cell heard)
{
    if (heard.precision > 0) {
        sum->precision += heard.precision;
        sum->value += (heard.value - sum->value) * (heard.precision / sum->precision);
    }
}

float cells_residual_power(const codec_header *header)
{
    return (float)header->residual.share / RESIDUAL_WHOLE_SHARE;
}

float cells_bit_amplitude(const codec_header *header)
{
    return sqrtf(1 - cells_residual_power(header));
}

bool cell_table_open(cell_table *table, uint32_t words, const uint32_t *lengths)
{
    *table = (cell_table){words, codec_alloc(words + 1, sizeof *table->starts), NULL};
    uint64_t total = 0;
    for (uint32_t word = 0; table->starts != NULL && word < words; word++) {
        total += lengths[word];
        table->starts[word + 1] = (size_t)total;
    }
    table->cells = table->starts != NULL ? codec_alloc(total, sizeof *table->cells) : NULL;
    return table->cells != NULL;
}

void cell_table_release(cell_table *table)
{
    free(table->starts);
    free(table->cells);
    *table = (cell_table){0};
}

static bool holds_precisions(const codec_span *span)
{
    return span->soft != NULL && span->codeword >= CODEC_PRECISIONS;
}

bool cells_are_in(const codec_reception *heard)
{
    for (size_t i = 0; i < heard->span_count; i++) {
        if (holds_precisions(&heard->spans[i])) {
            return true;
        }
    }
    return false;
}

/* The part of a span of this codeword that the table has room for, and where that starts. */
static uint32_t fit_span(const cell_table *table, const codec_span *span, uint32_t word,
                         size_t *start)
{
    if (span->soft == NULL || word >= table->words ||
        span->offset >= cell_table_length(table, word)) {
        return 0;
    }
    *start = table->starts[word] + span->offset;
    return maths_min(span->count, cell_table_length(table, word) - span->offset);
}

/* Writes the reception's precisions to their cells' places, or zeros, and gives their mean. */
static int8_t place_precisions(const cell_table *table, const codec_reception *heard, bool clears,
                               int8_t *codes)
{
    uint64_t sum = 0;
    uint64_t known = 0;
    for (const codec_span *span = heard->spans; span < heard->spans + heard->span_count; span++) {
        size_t start = 0;
        const uint32_t count = fit_span(table, span, span->codeword - CODEC_PRECISIONS, &start);
        for (uint32_t i = 0; i < count; i++) {
            codes[start + i] = (int8_t)(clears ? 0 : span->soft[i]);
            sum += span->soft[i] > 0 ? (uint64_t)span->soft[i] : 0;
            known += span->soft[i] > 0;
        }
    }
    return (int8_t)(known > 0 ? sum / known : CODE_OF_ONE);
}

/* A value whose precision was lost in storage gets the reception's usual one. */
static void add_reception(const cell_table *table, const codec_reception *heard, int8_t *codes)
{
    const int8_t usual = place_precisions(table, heard, false, codes);
    for (const codec_span *span = heard->spans; span < heard->spans + heard->span_count; span++) {
        size_t start = 0;
        const uint32_t count = fit_span(table, span, span->codeword, &start);
        for (uint32_t i = 0; i < count; i++) {
            const int8_t code = (int8_t)(codes[start + i] > 0 ? codes[start + i] : usual);
            cell_add(&table->cells[start + i], cell_load((stored_cell){span->soft[i], code}));
        }
    }
    (void)place_precisions(table, heard, true, codes);
}

typedef struct word_extent {
    uint64_t end, heard;
} word_extent;

static void extend(const codec_reception *heard, uint32_t words, word_extent *extents)
{
    for (const codec_span *span = heard->spans; span < heard->spans + heard->span_count; span++) {
        if (span->codeword < words) {
            word_extent *extent = &extents[span->codeword];
            const uint64_t end = (uint64_t)span->offset + span->count;
            extent->end = end > extent->end ? end : extent->end;
            extent->heard += span->count;
        }
    }
}

static bool open_for(cell_table *table, const codec_header *header,
                     const codec_reception *receptions, size_t count)
{
    const uint32_t words = header->codeword_count + 1;
    word_extent *extents = codec_alloc(words, sizeof *extents);
    uint32_t *lengths = extents != NULL ? codec_planned_lengths(header) : NULL;
    for (size_t i = 0; lengths != NULL && i < count; i++) {
        extend(&receptions[i], cells_are_in(&receptions[i]) ? words : 0, extents);
    }
    for (uint32_t word = 0; lengths != NULL && word < words; word++) {
        const double most =
            fmin((double)MAX_TOP_UP * lengths[word], MAX_SPARSENESS * (double)extents[word].heard);
        lengths[word] = (uint32_t)fmin((double)extents[word].end, most);
    }
    const bool is_open = lengths != NULL && cell_table_open(table, words, lengths);
    free(extents);
    free(lengths);
    return is_open;
}

bool cells_gather(cell_table *table, const codec_header *header, const codec_reception *receptions,
                  size_t count)
{
    *table = (cell_table){0};
    int8_t *codes = open_for(table, header, receptions, count)
                        ? codec_alloc(table->starts[table->words], 1)
                        : NULL;
    for (size_t i = 0; codes != NULL && i < count; i++) {
        if (cells_are_in(&receptions[i])) {
            add_reception(table, &receptions[i], codes);
        }
    }
    free(codes);
    return codes != NULL;
}

/* `kinds` spans for each codeword. `bytes` is set to the first's, which the others' follow. */
static codec_span *new_spans(const cell_table *table, uint32_t kinds, int8_t **bytes)
{
    const uint32_t count = kinds * table->words;
    codec_span *spans =
        codec_alloc(table->words * sizeof *spans + (uint64_t)table->starts[table->words], kinds);
    if (spans == NULL) {
        return NULL;
    }
    const int8_t *next = *bytes = (int8_t *)(spans + count);
    for (uint32_t i = 0; i < count; i++) {
        const uint32_t word = i % table->words;
        spans[i] = (codec_span){.codeword = i < table->words ? word : word + CODEC_PRECISIONS,
                                .count = cell_table_length(table, word),
                                .soft = next};
        next += spans[i].count;
    }
    return spans;
}

codec_span *cells_as_spans(const cell_table *table)
{
    int8_t *bytes = NULL;
    codec_span *spans = new_spans(table, 2, &bytes);
    const size_t count = table->starts[table->words];
    for (size_t i = 0; spans != NULL && i < count; i++) {
        const stored_cell stored = cell_store(table->cells[i]);
        bytes[i] = stored.value;
        bytes[count + i] = stored.precision;
    }
    return spans;
}

codec_span *cells_as_soft_bits(const cell_table *table, float residual_power)
{
    const float scale = SOFT_PER_NAT * 2 * sqrtf(1 - residual_power);
    int8_t *soft = NULL;
    codec_span *spans = new_spans(table, 1, &soft);
    for (size_t i = 0; spans != NULL && i < table->starts[table->words]; i++) {
        const cell heard = table->cells[i];
        const float ratio =
            scale * heard.value * heard.precision / (1 + residual_power * heard.precision);
        const float size = fminf(fmaxf(fabsf(ratio) + 0.5F, 1), INT8_MAX);
        soft[i] = (int8_t)(heard.precision > 0 ? copysignf(size, ratio) : 0);
    }
    return spans;
}
