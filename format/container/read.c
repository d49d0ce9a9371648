/* The bytes of a file, however damaged, to a file in memory. */
#include "codec/base/error.h"
#include "format/base/scoped.h"
#include "format/container/reader.h"
#include "format/picture/picture.h"
#include "format/settings/settings.h"

#include <stdlib.h>
#include <string.h>

enum { CODED_HEADER_COPIES = 2 };

static const uint8_t *type_of(const chunk_index *found, const chunk *which)
{
    return found->bytes + which->start + CHUNK_TYPE_AT;
}

static jscc_status check_version(reader *state)
{
    const chunk_index *found = &state->found;
    const chunk *head = chunk_index_first(found, CHUNK_HEAD);
    if (head != NULL) {
        state->has_head = head_record_unpack(chunk_content(found, head), &state->head);
        if (state->head.version > CODEC_FORMAT_VERSION) {
            return file_refuse_version(state->head.version, state->error);
        }
    }
    for (size_t i = 0; i < found->count; i++) {
        const uint8_t *type = type_of(found, &found->chunks[i]);
        if (found->chunks[i].kind == CHUNK_UNKNOWN && type[0] <= 'Z') {
            return JSCC_FAIL(state->error, JSCC_ERROR_VERSION,
                             "the file needs a later version of jscc: it has a critical chunk "
                             "'%.4s', which this one does not know",
                             (const char *)type);
        }
    }
    return JSCC_OK;
}

static void note_gaps(const reader *state)
{
    const chunk_index *found = &state->found;
    const bool has_signature = found->size >= SIGNATURE_SIZE &&
                               memcmp(found->bytes, container_signature, SIGNATURE_SIZE) == 0;
    file_note_damage(state->file, JSCC_DAMAGE_SIGNATURE, !has_signature,
                     "the file does not start with its signature");
    size_t next = has_signature ? SIGNATURE_SIZE : 0;
    size_t first = 0;
    size_t total = 0;
    for (size_t i = 0; i <= found->count; i++) {
        const size_t start = i < found->count ? found->chunks[i].start : found->size;
        first = total == 0 ? next : first;
        total += start > next ? start - next : 0;
        next = i < found->count ? chunk_stop(&found->chunks[i]) : next;
    }
    file_note_damage(state->file, JSCC_DAMAGE_STRAY_BYTES, total,
                     "bytes that are in no sound chunk: %zu of %zu, the first at offset %zu", total,
                     found->size, first);
}

static size_t shortfall(size_t count, size_t wanted)
{
    return count < wanted ? wanted - count : 0;
}

static void note_structure(const reader *state, size_t size)
{
    jscc_file *file = state->file;
    size_t counts[CHUNK_UNKNOWN + 1] = {0};
    for (size_t i = 0; i < state->found.count; i++) {
        counts[state->found.chunks[i].kind]++;
    }
    file_note_damage(file, JSCC_DAMAGE_HEAD, !state->has_head,
                     "the head chunk is damaged or missing");
    const size_t headers = shortfall(counts[CHUNK_CODED_HEADER], CODED_HEADER_COPIES);
    file_note_damage(file, JSCC_DAMAGE_CODED_HEADERS, headers,
                     "coded headers that are damaged or missing: %zu of %d", headers,
                     CODED_HEADER_COPIES);
    file_note_damage(file, JSCC_DAMAGE_TAIL, counts[CHUNK_TAIL] == 0,
                     "the tail chunk is damaged or missing: the file may be cut short");
    const size_t trailing = size - state->found.size;
    file_note_damage(file, JSCC_DAMAGE_TRAILING_BYTES, trailing,
                     "bytes that follow the end of the file: %zu", trailing);
    if (!state->has_head) {
        return;
    }
    const uint32_t items = state->head.metadata_count;
    const size_t lost = shortfall(counts[CHUNK_METADATA], items);
    file_note_damage(file, JSCC_DAMAGE_METADATA_LOST, lost,
                     "metadata chunks that are lost: %zu of %u", lost, items);
    const bool has_repeats = counts[CHUNK_HEAD] > 1 || counts[CHUNK_XML] > 1 ||
                             counts[CHUNK_CODED_HEADER] > CODED_HEADER_COPIES ||
                             counts[CHUNK_METADATA] > items;
    file_note_damage(file, JSCC_DAMAGE_REPEATED_HEADER, has_repeats,
                     "a header or metadata chunk is repeated");
}

static jscc_status read_optional_chunks(const reader *state)
{
    const chunk_index *found = &state->found;
    jscc_file *file = state->file;
    uint64_t unknown_size = 0;
    size_t malformed = 0;
    jscc_status status = JSCC_OK;
    for (size_t i = 0; status == JSCC_OK && i < found->count; i++) {
        const chunk *next = &found->chunks[i];
        if (next->kind == CHUNK_METADATA) {
            byte_cursor content = chunk_content(found, next);
            status = metadata_unpack(&content, state->settings, file->shape, state->error);
            malformed += status == JSCC_ERROR_DAMAGED;
            status = status == JSCC_ERROR_DAMAGED ? JSCC_OK : status;
        } else if (next->kind == CHUNK_IDS) {
            ids_record_unpack(chunk_content(found, next), file);
        } else if (next->kind == CHUNK_UNKNOWN) {
            unknown_size += next->length;
            status = metadata_check_limit(file->shape, unknown_size, state->settings, state->error);
            if (status == JSCC_OK) {
                status = file_keep_chunk(file, type_of(found, next),
                                         (size_t)CHUNK_TYPE_SIZE + next->length, state->error);
            }
        }
    }
    file_note_damage(file, JSCC_DAMAGE_METADATA_MALFORMED, malformed,
                     "metadata chunks that are malformed: %zu", malformed);
    return status;
}

jscc_status jscc_file_read(const void *bytes, size_t size, const jscc_settings *settings,
                           jscc_file **file, jscc_error *error)
{
    reader state = {.settings = settings, .error = error};
    jscc_status status = chunk_index_make(&state.found, bytes, size,
                                          &settings_or_defaults(settings)->runtime, error);
    if (status == JSCC_OK) {
        status = check_version(&state);
    }
    if (status == JSCC_OK) {
        status = reader_read_header(&state);
    }
    if (status == JSCC_OK) {
        state.file->was_read = true;
        note_gaps(&state);
        note_structure(&state, size);
        status = read_optional_chunks(&state);
    }
    if (status == JSCC_OK) {
        status = reader_read_evidence(&state);
    }
    free(state.found.chunks);
    if (status != JSCC_OK) {
        jscc_file_free(state.file);
    }
    *file = status == JSCC_OK ? state.file : NULL;
    return status;
}

jscc_status jscc_decode_bytes(const void *bytes, size_t size, const jscc_settings *settings,
                              jscc_picture **picture, jscc_report **report, jscc_error *error)
{
    if (picture != NULL) {
        *picture = NULL;
    }
    if (report != NULL) {
        *report = NULL;
    }
    SCOPED_FILE *file = NULL;
    const jscc_status status = jscc_file_read(bytes, size, settings, &file, error);
    return status == JSCC_OK ? jscc_decode(file, settings, picture, report, error) : status;
}
