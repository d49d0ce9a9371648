/* Adding to what a file holds: receptions, unknown chunks and whole other files. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/scoped.h"
#include "format/file/file.h"
#include "format/picture/picture.h"

#include <math.h>
#include <string.h>

static void list_reception(jscc_file *file, const reception *heard)
{
    if (heard->is_original) {
        return;
    }
    jscc_capture *capture = &file->captures[file->info.capture_count++];
    *capture = (jscc_capture){.time = heard->notes[NOTE_TIME],
                              .station = heard->notes[NOTE_STATION],
                              .frequency = heard->notes[NOTE_FREQUENCY],
                              .note = heard->notes[NOTE_TEXT],
                              .source = heard->notes[NOTE_SOURCE],
                              .is_soft = heard->spans[0].soft != NULL,
                              .snr = heard->is_sound ? heard->snr : NAN,
                              .tuning_error = heard->is_sound ? heard->tuning_error : NAN};
    for (size_t i = 0; i < heard->span_count; i++) {
        const codec_span *span = &heard->spans[i];
        if (header_has_residual(&file->header) && span->codeword >= CODEC_PRECISIONS) {
            break;
        }
        uint32_t erased = 0;
        for (uint32_t bit = 0; span->soft != NULL && bit < span->count; bit++) {
            erased += span->soft[bit] == 0;
        }
        capture->received_bits += span->count - erased;
    }
}

static void list_receptions(jscc_file *file)
{
    file->info.capture_count = 0;
    for (size_t i = 0; i < file->reception_count; i++) {
        list_reception(file, file->receptions[i]);
    }
}

static bool spans_fit_chunks(const reception *heard)
{
    const codec_span *first = NULL;
    for (size_t i = 0; i < heard->span_count; i++) {
        const codec_span *span = &heard->spans[i];
        if (span->count == 0) {
            continue;
        }
        first = first != NULL ? first : span;
        if (span->codeword > CODEC_MAX_CODEWORDS || span->count > RECEPTION_MAX_SPAN ||
            span->offset > UINT32_MAX - span->count ||
            (span->soft == NULL) == (span->hard == NULL) ||
            (span->soft == NULL) != (first->soft == NULL)) {
            return false;
        }
    }
    return true;
}

/* As hard bits, or as cells with their precisions. */
static bool holds_every_codeword(const jscc_file *file, const reception *heard)
{
    const uint32_t words = file->header.codeword_count + 1;
    const bool has_cells = header_has_residual(&file->header) && heard->span_count > words;
    if (heard->span_count != (has_cells ? 2 : 1) * (size_t)words) {
        return false;
    }
    for (uint32_t i = 0; i < heard->span_count; i++) {
        const codec_span *span = &heard->spans[i];
        const uint32_t word = i < words ? i : i - words;
        if ((span->soft != NULL) != has_cells ||
            span->codeword != (i < words ? word : word + CODEC_PRECISIONS) || span->offset != 0 ||
            span->count != file_codeword_bits(file, word)) {
            return false;
        }
    }
    return true;
}

static jscc_status refuse_as_full(jscc_error *error)
{
    return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                     "a file holds at most %d receptions and %d stretches of bits",
                     FILE_MAX_RECEPTIONS, FILE_MAX_SPANS);
}

/* Two copies of one reception differ only where one of them was damaged in storage. */
static jscc_status complete_reception(jscc_file *file, reception **held, const reception *again,
                                      jscc_error *error)
{
    const bool gains_station = (*held)->notes[NOTE_STATION][0] == '\0' &&
                               again->notes[NOTE_STATION][0] != '\0' && reception_is_intact(again);
    if ((reception_is_intact(*held) && !gains_station) ||
        ((*held)->spans[0].soft == NULL) != (again->spans[0].soft == NULL)) {
        return JSCC_OK;
    }
    reception *better =
        reception_is_intact(again) ? reception_copy(again) : reception_join(*held, again);
    if (better == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    const size_t span_count = file->span_count - (*held)->span_count + better->span_count;
    if (span_count > FILE_MAX_SPANS) {
        free(better);
        return refuse_as_full(error);
    }
    file->span_count = span_count;
    free(*held);
    *held = better;
    list_receptions(file);
    return JSCC_OK;
}

static jscc_status make_room(jscc_file *file, const reception *heard, jscc_error *error)
{
    const size_t count = file->reception_count + 1;
    if (count > FILE_MAX_RECEPTIONS || file->span_count + heard->span_count > FILE_MAX_SPANS) {
        return refuse_as_full(error);
    }
    reception **receptions = codec_resize(file->receptions, count, sizeof(reception *));
    if (receptions == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    file->receptions = receptions;
    jscc_capture *captures = codec_resize(file->captures, count, sizeof *captures);
    if (captures == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    file->captures = captures;
    return JSCC_OK;
}

/* Two stations may hear the very same bits. */
static bool is_same_reception(const reception *a, const reception *b)
{
    const char *first = a->notes[NOTE_STATION];
    const char *second = b->notes[NOTE_STATION];
    return a->hash == b->hash &&
           (first[0] == '\0' || second[0] == '\0' || strcmp(first, second) == 0);
}

/* Takes over `*copy` where it is new, and leaves NULL there. */
static jscc_status insert_reception(jscc_file *file, reception **copy, jscc_error *error)
{
    reception *heard = *copy;
    for (size_t i = 0; i < file->reception_count; i++) {
        if (is_same_reception(file->receptions[i], heard)) {
            return complete_reception(file, &file->receptions[i], heard, error);
        }
    }
    const jscc_status status = make_room(file, heard, error);
    if (status == JSCC_OK) {
        file->receptions[file->reception_count++] = heard;
        file->span_count += heard->span_count;
        list_reception(file, heard);
        *copy = NULL;
    }
    return status;
}

jscc_status file_add_reception(jscc_file *file, const reception *heard, jscc_error *error)
{
    if (!spans_fit_chunks(heard)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "a reception's spans are malformed");
    }
    SCOPED reception *copy = reception_copy(heard);
    if (copy == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    copy->is_original = copy->is_original && holds_every_codeword(file, copy);
    return copy->span_count > 0 ? insert_reception(file, &copy, error) : JSCC_OK;
}

void file_swap_receptions(jscc_file *one, jscc_file *other)
{
    jscc_file *const files[2] = {one, other};
    reception **const receptions[2] = {other->receptions, one->receptions};
    jscc_capture *const captures[2] = {other->captures, one->captures};
    const size_t reception_counts[2] = {other->reception_count, one->reception_count};
    const size_t span_counts[2] = {other->span_count, one->span_count};
    for (size_t i = 0; i < 2; i++) {
        files[i]->receptions = receptions[i];
        files[i]->captures = captures[i];
        files[i]->reception_count = reception_counts[i];
        files[i]->span_count = span_counts[i];
        list_receptions(files[i]);
    }
}

const reception *file_original(const jscc_file *file)
{
    for (size_t i = 0; i < file->reception_count; i++) {
        if (file->receptions[i]->is_original && file->receptions[i]->spans[0].hard != NULL) {
            return file->receptions[i];
        }
    }
    return NULL;
}

jscc_status file_keep_chunk(jscc_file *file, const uint8_t *bytes, size_t size, jscc_error *error)
{
    for (size_t i = 0; i < file->kept_count; i++) {
        const buffer *kept = &file->kept_chunks[i];
        if (kept->size == size && memcmp(kept->bytes, bytes, size) == 0) {
            return JSCC_OK;
        }
    }
    if (file->kept_count == FILE_MAX_KEPT_CHUNKS) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT, "a file holds at most %d unknown chunks",
                         FILE_MAX_KEPT_CHUNKS);
    }
    buffer copy = {0};
    buffer_append(&copy, bytes, size);
    if (copy.failed) {
        return JSCC_FAIL_MEMORY(error);
    }
    file->kept_chunks[file->kept_count++] = copy;
    return JSCC_OK;
}

static void remove_reception(jscc_file *file, size_t index)
{
    file->span_count -= file->receptions[index]->span_count;
    free(file->receptions[index]);
    memmove((void *)&file->receptions[index], (void *)&file->receptions[index + 1],
            (--file->reception_count - index) * sizeof(reception *));
}

static bool have_same(const reception *a, const reception *b, note_kind kind)
{
    return strcmp(a->notes[kind], b->notes[kind]) == 0;
}

/* Whether `part` is what a capture gave before it grew into `whole`. A log that grows keeps its
 * name or its first time. Cells say more than their signs, and so are never taken for a part. */
static bool is_earlier_reading(const jscc_file *file, const reception *part, const reception *whole)
{
    return !part->is_original && !whole->is_original && part->hash != whole->hash &&
           !(header_has_residual(&file->header) && part->spans[0].soft != NULL) &&
           have_same(part, whole, NOTE_STATION) && have_same(part, whole, NOTE_FREQUENCY) &&
           have_same(part, whole, NOTE_TEXT) &&
           (have_same(part, whole, NOTE_SOURCE) || have_same(part, whole, NOTE_TIME)) &&
           reception_covers(whole, part) && !reception_covers(part, whole);
}

/* A new reception takes the place of its earlier readings, and their time. */
static jscc_status merge_reception(jscc_file *file, const reception *heard, bool *has_grown,
                                   jscc_error *error)
{
    const size_t count = file->reception_count;
    reception added = *heard;
    for (size_t i = 0; i < count; i++) {
        const reception *held = file->receptions[i];
        if (is_earlier_reading(file, heard, held)) {
            return JSCC_OK;
        }
        const instant own = instant_parse(added.notes[NOTE_TIME]);
        if (instant_earlier(own, instant_parse(held->notes[NOTE_TIME])) != own &&
            is_earlier_reading(file, held, heard)) {
            added.notes[NOTE_TIME] = held->notes[NOTE_TIME];
        }
    }
    const jscc_status status = file_add_reception(file, &added, error);
    if (file->reception_count > count) {
        *has_grown = true;
        for (size_t i = count; i-- > 0;) {
            if (is_earlier_reading(file, file->receptions[i], heard)) {
                remove_reception(file, i);
            }
        }
    }
    return status;
}

static bool has_id(const jscc_file *file, uint32_t id)
{
    bool is_there = false;
    for (size_t i = 0; i < file->info.id_count; i++) {
        is_there |= file->ids[i].id == id;
    }
    return is_there;
}

jscc_status jscc_file_merge(jscc_file *file, const jscc_file *other, jscc_error *error)
{
    if (file->packed_size != other->packed_size ||
        memcmp(file->packed, other->packed, file->packed_size) != 0) {
        return JSCC_FAIL(error, JSCC_ERROR_MISMATCH,
                         "not the same picture, or not encoded the same way (%s and %s)",
                         file->identity_text, other->identity_text);
    }
    jscc_status status = metadata_copy(file->shape, other->shape, error);
    for (size_t i = 0; status == JSCC_OK && i < other->kept_count; i++) {
        const buffer *kept = &other->kept_chunks[i];
        status = file_keep_chunk(file, kept->bytes, kept->size, error);
    }
    bool has_grown = false;
    for (size_t i = 0; status == JSCC_OK && i < other->reception_count; i++) {
        status = merge_reception(file, other->receptions[i], &has_grown, error);
    }
    list_receptions(file);
    /* A capture that is given again changes no time. */
    for (const jscc_heard_id *each = other->ids; each < other->ids + other->info.id_count; each++) {
        if (has_grown || !has_id(file, each->id)) {
            file_note_id(file, (uint8_t)each->id, each->packet_size, each->instant);
        }
    }
    return status;
}

void jscc_file_withdraw(jscc_file *file, const jscc_file *other)
{
    for (size_t i = file->reception_count; file != other && i-- > 0;) {
        const reception *held = file->receptions[i];
        bool is_shared = false;
        for (size_t j = 0; j < other->reception_count; j++) {
            is_shared |= held->hash == other->receptions[j]->hash &&
                         have_same(held, other->receptions[j], NOTE_STATION);
        }
        if (is_shared) {
            remove_reception(file, i);
        }
    }
    list_receptions(file);
}
