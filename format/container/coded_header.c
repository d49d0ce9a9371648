#include "format/container/coded_header.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "format/container/pattern.h"
#include "format/settings/settings.h"

#include <inttypes.h>
#include <stdlib.h>

enum {
    SYNC_SIZE = 32,
    /* A sync word passes at a bit error rate of 0.25; noise does once in 10^9 positions. */
    SYNC_ERRORS = 80,
    SYNC_FIRST_WORD_ERRORS = 23,
    LOCATOR_SIZE = 14,
    LOCATOR_CODED_SIZE = 192,
    MAX_LOCATOR_TRIES = 32,
    /* Whatever link the picture was planned for, a file's copy is at least this strong. */
    LEAST_EXPANSION = 28,
    MOST_EXPANSION = 1023,
    /* Short blocks need more margin than long ones. */
    EXTRA_BYTES = 96,
    /* What decoding a block may take for each channel bit, for the limit on memory. */
    DECODER_BYTES_PER_BIT = 32
};
#define SYNC_SEED UINT64_C(0x4A534343)

static void make_sync(uint8_t sync[SYNC_SIZE])
{
    uint64_t random = SYNC_SEED;
    for (int i = 0; i < SYNC_SIZE; i += 8) {
        store_number(sync + i, random_next(&random), 8);
    }
}

static uint32_t part_size(const locator *copy, coded_part part)
{
    return part == PART_HEADER ? copy->header_size : copy->directory_size;
}

static size_t coded_size(const locator *copy, coded_part part)
{
    return ((size_t)part_size(copy, part) * copy->expansion + 7) / 8 + EXTRA_BYTES;
}

size_t coded_header_size(const locator *copy)
{
    return CHUNK_FRAMING + SYNC_SIZE + LOCATOR_CODED_SIZE + coded_size(copy, PART_HEADER) +
           coded_size(copy, PART_DIRECTORY);
}

static bool append_block(buffer *target, const uint8_t *bytes, uint32_t size, size_t coded_bytes)
{
    uint8_t *coded = buffer_extend(target, coded_bytes);
    return coded != NULL &&
           codec_block_encode(bytes, size, 0, (uint32_t)(8 * coded_bytes), coded) == JSCC_OK;
}

bool coded_header_write(const jscc_file *file, const buffer *directory, uint32_t copy,
                        buffer *target)
{
    const locator facts = {.expansion = maths_max(file->header.header_expansion, LEAST_EXPANSION),
                           .header_size = file->packed_size,
                           .directory_size = (uint32_t)directory->size};
    uint8_t fields[LOCATOR_SIZE] = {(uint8_t)file->header.version, (uint8_t)copy};
    store_number(fields + 2, facts.expansion, 2);
    store_number(fields + 4, facts.header_size, 3);
    store_number(fields + 7, facts.directory_size, 3);
    store_number(fields + 10, file->identity, 4);
    uint8_t sync[SYNC_SIZE];
    make_sync(sync);

    const size_t start = chunk_begin(target, chunk_types[CHUNK_CODED_HEADER]);
    buffer_append(target, sync, SYNC_SIZE);
    const bool written =
        append_block(target, fields, LOCATOR_SIZE, LOCATOR_CODED_SIZE) &&
        append_block(target, file->packed, facts.header_size, coded_size(&facts, PART_HEADER)) &&
        append_block(target, directory->bytes, facts.directory_size,
                     coded_size(&facts, PART_DIRECTORY));
    chunk_end(target, start);
    return written && !target->failed;
}

/* How many of the `size` bytes at `start` the file holds. */
static size_t present(const chunk_index *found, size_t start, size_t size)
{
    if (start >= found->size) {
        return 0;
    }
    return size < found->size - start ? size : found->size - start;
}

/* Blank runs, and what lies past the end of the file, add nothing. */
static void add_evidence(const chunk_index *found, size_t start, size_t size, float *soft)
{
    size = present(found, start, size);
    for (size_t from = 0, resume; from < size; from = resume) {
        const uint8_t *bytes = found->bytes + start;
        const size_t to = pattern_find_blank(bytes, from, size, BLANK_HARD_BYTES, &resume);
        for (size_t bit = 8 * from; bit < 8 * to; bit++) {
            soft[bit] += (bytes[bit / 8] << (bit % 8) & 0x80) != 0 ? 1.0F : -1.0F;
        }
    }
}

static jscc_status read_locator(const chunk_index *found, size_t sync_at, locator *copy)
{
    float soft[8 * LOCATOR_CODED_SIZE] = {0};
    uint8_t fields[LOCATOR_SIZE];
    add_evidence(found, sync_at + SYNC_SIZE, LOCATOR_CODED_SIZE, soft);
    const jscc_status status =
        codec_block_decode(soft, 8 * LOCATOR_CODED_SIZE, LOCATOR_SIZE, fields);
    if (status != JSCC_OK) {
        return status;
    }
    *copy = (locator){.version = fields[0],
                      .copy = fields[1],
                      .expansion = (uint32_t)load_number(fields + 2, 2),
                      .header_size = (uint32_t)load_number(fields + 4, 3),
                      .directory_size = (uint32_t)load_number(fields + 7, 3),
                      .tag = (uint32_t)load_number(fields + 10, 4),
                      .sync_at = sync_at};
    if (copy->version > CODEC_FORMAT_VERSION) {
        return JSCC_ERROR_VERSION;
    }
    const bool sensible = copy->version > 0 && copy->expansion >= LEAST_EXPANSION &&
                          copy->expansion <= MOST_EXPANSION && copy->header_size > 0 &&
                          copy->header_size <= CODEC_MAX_HEADER_BYTES && copy->directory_size > 0 &&
                          copy->directory_size <= CODEC_MAX_HEADER_BYTES;
    return sensible ? JSCC_OK : JSCC_ERROR_DAMAGED;
}

/* The size of the file where there is none, and SIZE_MAX once the search is cancelled. */
static size_t find_sync(const chunk_index *found, const uint8_t *sync, size_t from)
{
    for (size_t reported = from; found->size - from >= SYNC_SIZE; from++) {
        const size_t end =
            found->size - from > SEARCH_STRETCH ? from + SEARCH_STRETCH : found->size;
        from = pattern_find_word(found->bytes, from, end, sync, SYNC_FIRST_WORD_ERRORS);
        /* The next stretch takes up the words that straddle the end of this one. */
        from = from == end && end < found->size ? end - sizeof(uint64_t) : from;
        if (found->size - from < SYNC_SIZE) {
            break;
        }
        if (pattern_distance(found->bytes + from, sync, SYNC_SIZE) <= SYNC_ERRORS) {
            return from;
        }
        if (from - reported > SEARCH_STRETCH / 2) {
            reported = from;
            if (!chunk_index_progress(found, 1, from)) {
                return SIZE_MAX;
            }
        }
    }
    return found->size;
}

jscc_status coded_header_locate(const chunk_index *found, locators *located, jscc_error *error)
{
    uint8_t sync[SYNC_SIZE];
    make_sync(sync);
    located->count = 0;
    uint32_t later_version = 0;
    size_t at = 0;
    for (int tries = 0; tries < MAX_LOCATOR_TRIES && located->count < CODED_HEADER_MAX_COPIES;
         tries++, at += SYNC_SIZE) {
        at = find_sync(found, sync, at);
        if (at == SIZE_MAX) {
            return JSCC_FAIL_CANCELLED(error);
        }
        if (at == found->size) {
            break;
        }
        locator *copy = &located->copies[located->count];
        const jscc_status status = read_locator(found, at, copy);
        if (status == JSCC_ERROR_MEMORY) {
            return JSCC_FAIL_MEMORY(error);
        }
        later_version = status == JSCC_ERROR_VERSION ? copy->version : later_version;
        located->count += status == JSCC_OK;
    }
    return located->count == 0 && later_version != 0 ? file_refuse_version(later_version, error)
                                                     : JSCC_OK;
}

bool locators_agree(const locator *a, const locator *b)
{
    return a->tag == b->tag && a->expansion == b->expansion && a->header_size == b->header_size &&
           a->directory_size == b->directory_size;
}

static size_t part_start(const locator *copy, coded_part part)
{
    return copy->sync_at + SYNC_SIZE + LOCATOR_CODED_SIZE +
           (part == PART_DIRECTORY ? coded_size(copy, PART_HEADER) : 0);
}

/* The copies are in the order of the file, so the first is the most complete. */
static jscc_status decode_sum(const chunk_index *found, const locator *copies, size_t count,
                              coded_part part, const jscc_settings *settings, buffer *decoded,
                              jscc_error *error)
{
    const uint32_t wanted = part_size(copies, part);
    const size_t size = present(found, part_start(copies, part), coded_size(copies, part));
    if (size < wanted) {
        return JSCC_ERROR_DAMAGED;
    }
    const uint64_t limit = settings_or_defaults(settings)->runtime.limits.max_memory;
    if (limit != 0 && (uint64_t)size * 8 * DECODER_BYTES_PER_BIT > limit) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "the coded header needs more than the limit of %" PRIu64
                         " bytes of memory (max-memory)",
                         limit);
    }
    decoded->size = 0;
    uint8_t *bytes = buffer_extend(decoded, wanted);
    float *soft = codec_alloc((uint64_t)size * 8, sizeof *soft);
    jscc_status status = JSCC_ERROR_MEMORY;
    if (bytes != NULL && soft != NULL) {
        for (size_t i = 0; i < count; i++) {
            add_evidence(found, part_start(&copies[i], part), size, soft);
        }
        status = codec_block_decode(soft, (uint32_t)(8 * size), wanted, bytes);
    }
    free(soft);
    if (status == JSCC_ERROR_MEMORY) {
        return JSCC_FAIL_MEMORY(error);
    }
    const bool is_right =
        status == JSCC_OK &&
        (part == PART_DIRECTORY || (uint32_t)file_identity(bytes, wanted) == copies->tag);
    return is_right ? JSCC_OK : JSCC_ERROR_DAMAGED;
}

jscc_status coded_header_decode(const chunk_index *found, const locators *located,
                                const locator *wanted, coded_part part,
                                const jscc_settings *settings, buffer *decoded, jscc_error *error)
{
    locator copies[CODED_HEADER_MAX_COPIES] = {*wanted};
    size_t count = 0;
    for (size_t i = 0; i < located->count; i++) {
        if (locators_agree(&located->copies[i], wanted)) {
            copies[count++] = located->copies[i];
        }
    }
    jscc_status status = decode_sum(found, copies, count, part, settings, decoded, error);
    for (size_t i = 0; status == JSCC_ERROR_DAMAGED && count > 1 && i < count; i++) {
        status = decode_sum(found, &copies[i], 1, part, settings, decoded, error);
    }
    return status;
}
