/* From codeword chunks, sound or salvaged, to the file's receptions. */
#include "codec/base/memory.h"
#include "format/container/denoise.h"
#include "format/container/reader.h"
#include "format/container/salvage.h"
#include "format/error.h"

#include <stdlib.h>

typedef struct evidence {
    buffer pieces; /* of type piece: the sound ones, then the salvaged */
    buffer store;  /* bits that do not lie in the file */
    size_t expected, sound, salvaged, repeated, strange;
    size_t undescribed; /* receptions */
} evidence;

static piece *pieces_of(const buffer *list, size_t *count)
{
    *count = list->size / sizeof(piece);
    return (piece *)list->bytes;
}

static int compare_order(const void *first, const void *second)
{
    const piece *a = first;
    const piece *b = second;
    if (a->serial != b->serial) {
        return a->serial < b->serial ? -1 : 1;
    }
    return (a->bytes > b->bytes) - (a->bytes < b->bytes);
}

static void drop_repeats(evidence *work)
{
    size_t count;
    piece *pieces = pieces_of(&work->pieces, &count);
    if (count == 0) {
        return;
    }
    qsort(pieces, count, sizeof *pieces, compare_order);
    work->sound = 1;
    for (size_t i = 1; i < count; i++) {
        if (pieces[i].serial != pieces[work->sound - 1].serial) {
            pieces[work->sound++] = pieces[i];
        }
    }
    work->repeated = count - work->sound;
    work->pieces.size = work->sound * sizeof *pieces;
    work->expected = pieces[work->sound - 1].serial + 1;
}

static void gather_sound(const reader *state, evidence *work)
{
    const survey *found = &state->found;
    for (size_t i = 0; i < found->count; i++) {
        const chunk *next = &found->chunks[i];
        if (next->kind != CHUNK_HARD && next->kind != CHUNK_SOFT) {
            continue;
        }
        piece which;
        if (next->length >= PIECE_FRAME - CHUNK_CONTENT_AT &&
            piece_from_frame(found->bytes + next->start, state->file->identity, &which)) {
            buffer_append(&work->pieces, &which, sizeof which);
        } else {
            work->strange++;
        }
    }
    drop_repeats(work);
}

/* Leaves `entries` empty where no directory can be read. */
static jscc_status read_directory(reader *state, locators *ours, buffer *entries)
{
    jscc_status status = reader_locate(state);
    for (size_t i = 0; status == JSCC_OK && i < state->located.count; i++) {
        const locator *copy = &state->located.copies[i];
        if (copy->tag == (uint32_t)state->file->identity &&
            (ours->count == 0 || locators_agree(copy, ours->copies))) {
            ours->copies[ours->count++] = *copy;
        }
    }
    buffer packed = {0};
    if (status == JSCC_OK && ours->count > 0) {
        status = coded_header_decode(&state->found, ours, ours->copies, PART_DIRECTORY,
                                     state->settings, &packed, state->error);
        if (status == JSCC_OK) {
            directory_unpack(state->file, (cursor){packed.bytes, packed.size, false},
                             state->found.size, entries);
        }
    }
    buffer_release(&packed);
    if (entries->failed) {
        return FORMAT_FAIL_MEMORY(state->error);
    }
    return status == JSCC_ERROR_DAMAGED || status == JSCC_ERROR_VERSION ? JSCC_OK : status;
}

static bool keep_salvage(const salvage_input *input, evidence *work)
{
    salvage result;
    bool kept = salvage_pieces(input, &result);
    size_t count;
    piece *parts = pieces_of(&result.parts, &count);
    kept = kept && denoise_pieces(parts, count, result.bit_error_rate, &work->store);
    buffer_append(&work->pieces, parts, result.parts.size);
    work->salvaged = result.chunk_count;
    buffer_release(&result.parts);
    return kept && !work->pieces.failed;
}

static jscc_status gather_damaged(reader *state, evidence *work)
{
    locators ours = {0};
    buffer entries = {0};
    jscc_status status = read_directory(state, &ours, &entries);
    const salvage_input input = {.found = &state->found,
                                 .identity = state->file->identity,
                                 .pieces = (const piece *)work->pieces.bytes,
                                 .piece_count = work->sound,
                                 .entries = (const entry *)entries.bytes,
                                 .entry_count = entries.size / sizeof(entry),
                                 .located = &ours};
    if (status == JSCC_OK && !keep_salvage(&input, work)) {
        status = FORMAT_FAIL_MEMORY(state->error);
    }
    size_t listed = 0;
    for (size_t i = 0; i < input.entry_count; i++) {
        listed += input.entries[i].kind == ENTRY_PIECE;
    }
    work->expected = listed > work->expected ? listed : work->expected;
    buffer_release(&entries);
    return status;
}

static uint32_t group_of(const piece *which)
{
    return 2 * which->reception + which->is_soft;
}

static int compare_groups(const void *first, const void *second)
{
    return (group_of(first) > group_of(second)) - (group_of(first) < group_of(second));
}

/* A capture keeps its hash through damage, so that it still counts once beside a sound copy. The
 * encoder's bits do not: damaged twice, they are two independent receptions. */
static jscc_status add_group(reader *state, reception heard)
{
    reception *copy = reception_copy(&heard);
    if (copy == NULL) {
        return FORMAT_FAIL_MEMORY(state->error);
    }
    if (!reception_is_intact(copy)) {
        copy->hash = copy->is_original ? 0 : copy->hash;
        copy->is_original = false;
    }
    const jscc_status status = file_add_reception(state->file, copy, state->error);
    free(copy);
    return status;
}

typedef struct assembly {
    reception_record record;
    const chunk *records[FILE_MAX_RECEPTIONS];
    codec_span spans[];
} assembly;

static void index_records(const survey *found, assembly *table)
{
    for (size_t i = found->count; i-- > 0;) {
        const chunk *next = &found->chunks[i];
        if (next->kind == CHUNK_RECEPTION &&
            reception_record_unpack(chunk_content(found, next), &table->record)) {
            table->records[table->record.number] = next;
        }
    }
}

static jscc_status add_receptions(reader *state, evidence *work)
{
    size_t count;
    piece *pieces = pieces_of(&work->pieces, &count);
    if (count == 0) {
        return JSCC_OK;
    }
    assembly *table = codec_alloc(sizeof *table + (uint64_t)count * sizeof(codec_span), 1);
    if (table == NULL) {
        return FORMAT_FAIL_MEMORY(state->error);
    }
    index_records(&state->found, table);
    qsort(pieces, count, sizeof *pieces, compare_groups);
    jscc_status status = JSCC_OK;
    for (size_t first = 0, end = 0; status == JSCC_OK && first < count; first = end) {
        for (; end < count && group_of(&pieces[end]) == group_of(&pieces[first]); end++) {
            table->spans[end] = piece_span(&pieces[end]);
        }
        const chunk *described = table->records[pieces[first].reception];
        reception heard = {0};
        if (described != NULL &&
            reception_record_unpack(chunk_content(&state->found, described), &table->record)) {
            heard = table->record.facts;
        } else {
            work->undescribed++;
        }
        heard.spans = table->spans + first;
        heard.span_count = end - first;
        status = add_group(state, heard);
    }
    free(table);
    return status;
}

static void note_losses(const reader *state, const evidence *work)
{
    jscc_file *file = state->file;
    const size_t held = work->sound + work->salvaged;
    size_t total = state->has_head ? state->head.piece_count : work->expected;
    total = total > held ? total : held;
    if (work->salvaged > 0) {
        file_note_damage(file, "codeword chunks that are damaged, and used as they are: %zu of %zu",
                         work->salvaged, total);
    }
    if (total > held) {
        file_note_damage(file, "codeword chunks that are lost: %zu of %zu", total - held, total);
    }
    if (work->repeated > 0) {
        file_note_damage(file, "codeword chunks that are repeats, and ignored: %zu",
                         work->repeated);
    }
    if (work->strange > 0) {
        file_note_damage(file, "codeword chunks that are not this picture's, and ignored: %zu",
                         work->strange);
    }
    if (work->undescribed > 0) {
        file_note_damage(file, "receptions whose capture notes are lost: %zu", work->undescribed);
    }
}

jscc_status reader_read_evidence(reader *state)
{
    evidence work = {0};
    gather_sound(state, &work);
    jscc_status status = work.pieces.failed ? FORMAT_FAIL_MEMORY(state->error) : JSCC_OK;
    if (status == JSCC_OK && (!state->has_head || work.sound < state->head.piece_count)) {
        status = gather_damaged(state, &work);
    }
    if (status == JSCC_OK) {
        status = add_receptions(state, &work);
        note_losses(state, &work);
    }
    buffer_release(&work.pieces);
    buffer_release(&work.store);
    return status;
}
