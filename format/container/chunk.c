#include "format/container/chunk.h"

#include "codec/base/crc.h"
#include "codec/base/error.h"

#include <string.h>

const uint8_t container_signature[SIGNATURE_SIZE] = {0x8B, 'J',  'S',  'C',  'C',  '\r',
                                                     '\n', 0x1A, '\n', 0xD3, 0x6C, 0xB5};

const char chunk_types[CHUNK_UNKNOWN][CHUNK_TYPE_SIZE + 1] = {
    [CHUNK_HEAD] = "HEAD", [CHUNK_CODED_HEADER] = "CODE", [CHUNK_RECEPTION] = "RECV",
    [CHUNK_HARD] = "HARD", [CHUNK_SOFT] = "SOFT",         [CHUNK_METADATA] = "meta",
    [CHUNK_IDS] = "iDTM",  [CHUNK_XML] = "XMLH",          [CHUNK_TAIL] = "TAIL"};

/* False chunks may overlap, so the CRCs that fail get a budget: this many times the file. */
enum { WASTED_PASSES = 16, WASTED_AT_LEAST = 1 << 24 };

size_t chunk_begin(buffer *target, const void *type)
{
    const size_t start = target->size;
    buffer_append_number(target, 0, CHUNK_TYPE_AT);
    buffer_append(target, type, CHUNK_TYPE_SIZE);
    return start;
}

static uint32_t chunk_crc(const uint8_t *start, size_t length)
{
    return codec_crc32(0, start + CHUNK_TYPE_AT, CHUNK_TYPE_SIZE + length);
}

void chunk_end(buffer *target, size_t start)
{
    if (target->failed) {
        return;
    }
    const size_t length = target->size - start - CHUNK_CONTENT_AT;
    store_number(target->bytes + start, length, CHUNK_TYPE_AT);
    buffer_append_number(target, chunk_crc(target->bytes + start, length), CHUNK_CRC_SIZE);
}

static bool is_type(const uint8_t *type)
{
    /* Every letter starts with the bits 01, which rules out most places at once. */
    uint32_t word;
    memcpy(&word, type, sizeof word);
    if ((word & 0xC0C0C0C0) != 0x40404040) {
        return false;
    }
    bool letters = true;
    for (int i = 0; i < CHUNK_TYPE_SIZE; i++) {
        letters &= (uint8_t)((type[i] | 0x20) - 'a') < 26;
    }
    return letters;
}

static bool looks_like_chunk(const chunk_index *found, size_t start)
{
    return found->size - start >= CHUNK_FRAMING && is_type(found->bytes + start + CHUNK_TYPE_AT) &&
           load_number(found->bytes + start, CHUNK_TYPE_AT) <= found->size - start - CHUNK_FRAMING;
}

static bool read_chunk(const chunk_index *found, size_t start, bool follows_chunk, uint64_t *budget,
                       chunk *result)
{
    if (!looks_like_chunk(found, start)) {
        return false;
    }
    const uint8_t *bytes = found->bytes + start;
    const uint32_t length = (uint32_t)load_number(bytes, CHUNK_TYPE_AT);
    *result = (chunk){start, length, CHUNK_HEAD};
    while (result->kind < CHUNK_UNKNOWN &&
           memcmp(bytes + CHUNK_TYPE_AT, chunk_types[result->kind], CHUNK_TYPE_SIZE) != 0) {
        result->kind++;
    }
    /* Noise is full of long unknown chunks, and one without neighbours would be dropped anyway. */
    const bool is_stray = result->kind == CHUNK_UNKNOWN && !follows_chunk &&
                          !looks_like_chunk(found, chunk_stop(result));
    if (is_stray || length > *budget) {
        return false;
    }
    const bool is_sound =
        chunk_crc(bytes, length) == load_number(bytes + CHUNK_CONTENT_AT + length, CHUNK_CRC_SIZE);
    *budget -= is_sound ? 0 : length;
    return is_sound;
}

/* Other formats have the same framing, so an unknown chunk is ours only where an unbroken row of
 * chunks joins it to a known one. */
static void drop_foreign_rows(chunk_index *found)
{
    size_t kept = 0;
    for (size_t first = 0, end = 0; first < found->count; first = end) {
        bool is_ours = false;
        do {
            is_ours |= found->chunks[end++].kind != CHUNK_UNKNOWN;
        } while (end < found->count &&
                 found->chunks[end].start == chunk_stop(&found->chunks[end - 1]));
        if (is_ours) {
            memmove(found->chunks + kept, found->chunks + first, (end - first) * sizeof(chunk));
            kept += end - first;
        }
    }
    found->count = kept;
}

bool chunk_index_progress(const chunk_index *found, int search, size_t position)
{
    const codec_runtime *runtime = found->runtime;
    return runtime == NULL || runtime->progress == NULL ||
           runtime->progress(runtime->user, (search + (double)position / (double)found->size) / 2);
}

jscc_status chunk_index_make(chunk_index *found, const uint8_t *bytes, size_t size,
                             const codec_runtime *runtime, jscc_error *error)
{
    *found = (chunk_index){.bytes = bytes, .size = size, .runtime = runtime};
    bool goes_on = true;
    buffer list = {0};
    uint64_t budget = (uint64_t)size * WASTED_PASSES + WASTED_AT_LEAST;
    bool seen_head = false;
    bool seen_tail = false;
    for (size_t start = 0, stop = 0; goes_on && found->size - start >= CHUNK_FRAMING;) {
        chunk next;
        if (!read_chunk(found, start, start == stop, &budget, &next)) {
            start++;
            goes_on = (start - stop) % SEARCH_STRETCH != 0 || chunk_index_progress(found, 0, start);
            continue;
        }
        if (next.kind == CHUNK_HEAD && !seen_head && seen_tail) {
            list.size = 0; /* all that was the end of another file */
        }
        buffer_append(&list, &next, sizeof next);
        start = stop = chunk_stop(&next);
        seen_head |= next.kind == CHUNK_HEAD;
        seen_tail |= next.kind == CHUNK_TAIL;
        if (next.kind == CHUNK_TAIL && seen_head) {
            found->size = start;
        }
    }
    found->chunks = BUFFER_ITEMS(&list, chunk);
    found->count = BUFFER_COUNT(&list, chunk);
    drop_foreign_rows(found);
    if (list.failed) {
        return JSCC_FAIL_MEMORY(error);
    }
    return goes_on ? JSCC_OK : JSCC_FAIL_CANCELLED(error);
}

const chunk *chunk_index_first(const chunk_index *found, chunk_kind kind)
{
    for (size_t i = 0; i < found->count; i++) {
        if (found->chunks[i].kind == kind) {
            return &found->chunks[i];
        }
    }
    return NULL;
}

const chunk *chunk_index_reaching(const chunk_index *found, size_t position)
{
    size_t low = 0;
    for (size_t high = found->count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (chunk_stop(&found->chunks[middle]) > position) {
            high = middle;
        } else {
            low = middle + 1;
        }
    }
    return low < found->count ? &found->chunks[low] : NULL;
}
