#include "format/file/reception.h"

#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "format/base/buffer.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static int compare_spans(const void *first, const void *second)
{
    const codec_span *a = first;
    const codec_span *b = second;
    const int order = ORDER_THEN(a->codeword, b->codeword,
                                 ORDER_THEN(a->offset, b->offset, ORDER(a->count, b->count)));
    return order != 0 ? order : memcmp(span_bytes(a), span_bytes(b), span_size(a));
}

static uint64_t content_hash(const reception *heard)
{
    uint64_t hash = 0;
    for (size_t i = 0; i < heard->span_count; i++) {
        const codec_span *span = &heard->spans[i];
        uint8_t place[11] = {span->soft != NULL};
        store_number(place + 1, span->codeword, 2);
        store_number(place + 3, span->offset, 4);
        store_number(place + 7, span->count, 4);
        hash = random_hash(hash, place, sizeof place);
        hash = random_hash(hash, span_bytes(span), span_size(span));
    }
    return hash + (hash == 0);
}

/* A long note is cut between two UTF-8 characters. */
static size_t note_length(const char *note)
{
    if (note == NULL) {
        return 0;
    }
    size_t length = strnlen(note, RECEPTION_MAX_NOTE);
    while (length > 0 && ((unsigned char)note[length] & 0xC0) == 0x80) {
        length--;
    }
    return length;
}

static codec_span copy_span(const codec_span *source, uint8_t *bytes)
{
    codec_span span = {source->codeword, source->offset, source->count, NULL, NULL};
    memcpy(bytes, span_bytes(source), span_size(source));
    if (source->soft != NULL) {
        span.soft = (const int8_t *)bytes;
    } else {
        span.hard = bytes;
        bytes[span_size(source) - 1] &= (uint8_t)(0xFF00U >> ((span.count - 1) % 8 + 1));
    }
    return span;
}

reception *reception_copy(const reception *source)
{
    uint64_t size = sizeof(reception) + (uint64_t)source->span_count * sizeof(codec_span);
    for (size_t i = 0; i < source->span_count; i++) {
        size += span_size(&source->spans[i]);
    }
    for (note_kind kind = 0; kind < NOTE_KINDS; kind++) {
        size += note_length(source->notes[kind]) + 1;
    }
    reception *copy = codec_alloc(size, 1);
    if (copy == NULL) {
        return NULL;
    }
    codec_span *spans = (codec_span *)(copy + 1);
    uint8_t *next = (uint8_t *)(spans + source->span_count);
    *copy = *source;
    copy->spans = spans;
    copy->span_count = 0;
    for (size_t i = 0; i < source->span_count; i++) {
        if (source->spans[i].count > 0) {
            spans[copy->span_count++] = copy_span(&source->spans[i], next);
            next += span_size(&source->spans[i]);
        }
    }
    for (note_kind kind = 0; kind < NOTE_KINDS; kind++) {
        const size_t length = note_length(source->notes[kind]);
        copy->notes[kind] = memcpy(next, length > 0 ? source->notes[kind] : "", length);
        next += length + 1;
    }
    qsort(spans, copy->span_count, sizeof *spans, compare_spans);
    copy->hash = source->hash != 0 ? source->hash : content_hash(copy);
    return copy;
}

bool reception_is_intact(const reception *heard)
{
    return heard->hash == content_hash(heard);
}

codec_span span_part(const codec_span *span, uint32_t from, uint32_t to)
{
    assert(from <= to && to <= span->count && (span->soft != NULL || from % 8 == 0));
    return (codec_span){.codeword = span->codeword,
                        .offset = span->offset + from,
                        .count = to - from,
                        .hard = span->hard != NULL ? span->hard + from / 8 : NULL,
                        .soft = span->soft != NULL ? span->soft + from : NULL};
}

static void append_part(buffer *spans, const codec_span *span, uint64_t from, uint64_t to)
{
    if (from < to) {
        const uint32_t skipped = (uint32_t)(from - span_start(span));
        const codec_span part = span_part(span, span->soft != NULL ? skipped : skipped / 8 * 8,
                                          (uint32_t)(to - span_start(span)));
        buffer_append(spans, &part, sizeof part);
    }
}

reception *reception_join(const reception *first, const reception *second)
{
    buffer spans = {0};
    buffer_append(&spans, first->spans, first->span_count * sizeof(codec_span));
    const codec_span *held = first->spans;
    const codec_span *held_end = held + first->span_count;
    uint64_t covered = 0;
    for (const codec_span *span = second->spans; span < second->spans + second->span_count;
         span++) {
        const uint64_t end = span_start(span) + span->count;
        covered = covered > span_start(span) ? covered : span_start(span);
        for (; held < held_end && span_start(held) < end; held++) {
            append_part(&spans, span, covered, span_start(held));
            const uint64_t reach = span_start(held) + held->count;
            covered = covered > reach ? covered : reach;
        }
        append_part(&spans, span, covered, end);
        covered = covered > end ? covered : end;
    }
    reception joined = *first;
    joined.spans = BUFFER_ITEMS(&spans, codec_span);
    joined.span_count = BUFFER_COUNT(&spans, codec_span);
    reception *copy = spans.failed ? NULL : reception_copy(&joined);
    buffer_release(&spans);
    return copy;
}

/* A hard bit is as sure as a value can be. */
static int value_at(const codec_span *span, uint64_t index)
{
    if (span->soft != NULL) {
        return span->soft[index];
    }
    assert(span->hard != NULL);
    return bits_get(span->hard, (size_t)index) != 0 ? INT8_MAX : -INT8_MAX;
}

bool reception_covers(const reception *whole, const reception *part)
{
    const codec_span *cover = whole->spans;
    const codec_span *last = whole->spans + whole->span_count - 1;
    uint64_t sizes[INT8_MAX + 2] = {0};
    uint64_t heard = 0;
    int largest = 0;
    bool overrules = cover->hard != NULL;
    for (const codec_span *span = part->spans; span < part->spans + part->span_count; span++) {
        for (uint32_t i = 0; i < span->count; i++) {
            const uint64_t place = span_start(span) + i;
            while (cover < last && span_start(cover) + cover->count <= place) {
                cover++;
            }
            const uint64_t index = place - span_start(cover);
            const int own = value_at(span, i);
            const int other = index < cover->count ? value_at(cover, index) : 0;
            if (own != 0 && own * other <= 0 && abs(other) <= abs(own)) {
                return false;
            }
            overrules |= own * other < 0;
            largest = abs(own) > largest ? abs(own) : largest;
            sizes[abs(own)]++;
            heard += own != 0;
        }
    }
    return !overrules || 2 * sizes[largest] > heard;
}
