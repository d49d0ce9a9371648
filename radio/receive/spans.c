/* Sorts evidence about positions into the spans of a reception. */
#include "radio/receive/stages.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* About the bytes that one more span costs in a file: a shorter gap is filled with erasures. */
enum { SPAN_COST = 64 };

/* A span whose values lie in a buffer that may still move. */
typedef struct draft_span {
    uint32_t codeword, offset, count;
    size_t start;
} draft_span;

typedef struct codeword_draft {
    buffer soft;
    draft_span open;
} codeword_draft;

typedef struct span_builder {
    codeword_draft *codewords;
    LIST_OF(draft_span) closed;
    int32_t *sums; /* for one walk */
    int magnitude; /* of every value so far that is not 0; -1 if they differ */
    bool failed;
} span_builder;

static void close_span(span_builder *builder, const draft_span *span)
{
    if (span->count != 0) {
        LIST_ADD(&builder->closed, *span);
    }
}

static void take_values(void *user, uint32_t codeword, uint32_t offset, const uint32_t *places,
                        uint32_t count)
{
    span_builder *builder = user;
    codeword_draft *draft = &builder->codewords[codeword];
    uint32_t gap = offset - (draft->open.offset + draft->open.count);
    if (draft->open.count == 0 || gap > SPAN_COST ||
        draft->open.count + gap + count > RECEPTION_MAX_SPAN) {
        close_span(builder, &draft->open);
        draft->open = (draft_span){codeword, offset, 0, draft->soft.size};
        gap = 0;
    }
    int8_t *values = (int8_t *)buffer_extend(&draft->soft, gap + count);
    builder->failed |= values == NULL;
    for (uint32_t i = 0; values != NULL && i < count; i++) {
        const int value = (int)maths_clamp(builder->sums[places[i]], -INT8_MAX, INT8_MAX);
        values[gap + i] = (int8_t)value;
        if (value != 0 && abs(value) != builder->magnitude) {
            builder->magnitude = builder->magnitude == 0 ? abs(value) : -1;
        }
    }
    draft->open.count += gap + count;
}

static void add_overlap(const segment *item, uint64_t first, uint64_t end, int32_t *sums)
{
    for (uint64_t at = item->first > first ? item->first : first;
         at < end && at < segment_end(item); at++) {
        sums[at - first] += item->llrs[at - item->first];
    }
}

/* Walks over every stretch that the evidence covers without a gap. */
static void sort_into_codewords(span_builder *builder, const air_layout *layout,
                                const segment_array *segments)
{
    const segment *items = segments->items;
    const size_t count = segments->count;
    uint64_t first = 0;
    for (size_t start = 0; start < count && !builder->failed;) {
        const segment *leader = &items[start];
        if (segment_end(leader) <= first) {
            start++;
            continue;
        }
        first = leader->first > first ? leader->first : first;
        uint64_t end = first;
        size_t stop = start;
        for (; stop < count && items[stop].first <= end && end < first + LAYOUT_MAX_WALK; stop++) {
            end = segment_end(&items[stop]) > end ? segment_end(&items[stop]) : end;
        }
        const uint32_t length = maths_min((uint32_t)(end - first), LAYOUT_MAX_WALK);
        memset(builder->sums, 0, length * sizeof *builder->sums);
        for (size_t i = start; i < count && items[i].first < first + length; i++) {
            add_overlap(&items[i], first, first + length, builder->sums);
        }
        layout_walk(layout, first, length, take_values, builder);
        first += length;
    }
    for (uint32_t i = 0; i <= layout->codeword_count; i++) {
        close_span(builder, &builder->codewords[i].open);
    }
}

typedef LIST_OF(codec_span) span_list;

static void list_soft(const span_builder *builder, span_list *spans)
{
    const draft_span *drafts = builder->closed.items;
    for (size_t i = 0; i < builder->closed.count; i++) {
        const uint8_t *values = builder->codewords[drafts[i].codeword].soft.bytes;
        const codec_span span = {drafts[i].codeword, drafts[i].offset, drafts[i].count,
                                 .soft = (const int8_t *)values + drafts[i].start};
        LIST_ADD(spans, span);
    }
}

/* Cuts the spans at their erasures, unless hard bits would take more room that way. */
static bool cut_at_erasures(const span_list *soft, span_list *cut)
{
    const codec_span *spans = soft->items;
    const size_t count = soft->count;
    uint64_t affordable = 0;
    for (size_t i = 0; i < count; i++) {
        affordable += spans[i].count / 8 * 7 + SPAN_COST; /* hard bits save 7 bytes in 8 */
    }
    for (size_t i = 0; i < count; i++) {
        for (uint32_t at = 0; at < spans[i].count; at++) {
            const int8_t *values = spans[i].soft + at;
            const int8_t *erasure = memchr(values, 0, spans[i].count - at);
            const uint32_t run =
                erasure != NULL ? (uint32_t)(erasure - values) : spans[i].count - at;
            const codec_span part = {spans[i].codeword, spans[i].offset + at, run, .soft = values};
            if (run != 0) {
                LIST_ADD(cut, part);
            }
            at += run;
            if (cut->count * SPAN_COST > affordable) {
                return false;
            }
        }
    }
    return !cut->failed;
}

/* Packs each span's signs over its own first values. */
static void harden(codec_span *spans, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        uint8_t *bytes = (uint8_t *)spans[i].soft;
        for (uint32_t bit = 0; bit < spans[i].count; bit++) {
            const uint32_t one = (uint32_t)(spans[i].soft[bit] > 0) << (7 - bit % 8);
            bytes[bit / 8] = (uint8_t)(bit % 8 == 0 ? one : bytes[bit / 8] | one);
        }
        spans[i].hard = bytes;
        spans[i].soft = NULL;
    }
}

static jscc_status add_spans(jscc_file *file, const span_builder *builder, reception model,
                             jscc_error *error)
{
    SCOPED span_list soft = {0};
    SCOPED span_list cut = {0};
    list_soft(builder, &soft);
    const bool is_hard = builder->magnitude > 0 && cut_at_erasures(&soft, &cut);
    const span_list *chosen = is_hard ? &cut : &soft;
    model.spans = chosen->items;
    model.span_count = chosen->count;
    model.is_sliced &= !is_hard;
    if (is_hard) {
        harden(cut.items, model.span_count);
    } else {
        model.scale = LLR_PER_NAT * RECEPTION_SCALE_UNIT;
    }
    return soft.failed || cut.failed ? JSCC_FAIL_MEMORY(error)
                                     : file_add_reception(file, &model, error);
}

jscc_status spans_add_reception(jscc_file *file, const air_layout *layout,
                                const segment_array *segments, reception model, jscc_error *error)
{
    span_builder builder = {.codewords =
                                codec_alloc(layout->codeword_count + 1, sizeof *builder.codewords),
                            .sums = codec_alloc(LAYOUT_MAX_WALK, sizeof *builder.sums)};
    builder.failed = builder.codewords == NULL || builder.sums == NULL;
    if (!builder.failed) {
        sort_into_codewords(&builder, layout, segments);
    }
    const jscc_status status = builder.failed || builder.closed.failed
                                   ? JSCC_FAIL_MEMORY(error)
                                   : add_spans(file, &builder, model, error);
    for (uint32_t i = 0; builder.codewords != NULL && i <= layout->codeword_count; i++) {
        buffer_release(&builder.codewords[i].soft);
    }
    free(builder.closed.items);
    free(builder.codewords);
    free(builder.sums);
    return status;
}
