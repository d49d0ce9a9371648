/* From codeword chunks, sound or salvaged, to the file's receptions. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/scoped.h"
#include "format/container/denoise.h"
#include "format/container/reader.h"
#include "format/container/salvage.h"
#include "format/container/splice.h"

typedef struct evidence {
    buffer pieces; /* of type piece: the sound ones, then the salvaged */
    buffer store;  /* bits that do not lie in the file */
    size_t expected, sound, salvaged, repeated, strange;
    size_t undescribed; /* receptions */
} evidence;

static int compare_order(const void *first, const void *second)
{
    const piece *a = first;
    const piece *b = second;
    return ORDER_THEN(a->serial, b->serial, ORDER(a->bytes, b->bytes));
}

static void drop_repeats(evidence *work)
{
    const size_t count = BUFFER_COUNT(&work->pieces, piece);
    piece *pieces = BUFFER_ITEMS(&work->pieces, piece);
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
    const chunk_index *found = &state->found;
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
    SCOPED_BUFFER packed = {0};
    if (status == JSCC_OK && ours->count > 0) {
        status = coded_header_decode(&state->found, ours, ours->copies, PART_DIRECTORY,
                                     state->settings, &packed, state->error);
        if (status == JSCC_OK) {
            directory_unpack(state->file, (byte_cursor){packed.bytes, packed.size, false},
                             state->found.size, entries);
        }
    }
    if (entries->failed) {
        return JSCC_FAIL_MEMORY(state->error);
    }
    return status == JSCC_ERROR_DAMAGED || status == JSCC_ERROR_VERSION ? JSCC_OK : status;
}

static int compare_serials(const void *first, const void *second)
{
    const piece *a = first;
    const piece *b = second;
    return ORDER_THEN(a->serial, b->serial, ORDER(a->offset, b->offset));
}

static jscc_status keep_salvage(const reader *state, const salvage_input *input, evidence *work)
{
    salvage result;
    jscc_status status = salvage_pieces(input, &result)
                             ? splices_resolve(state->file, state->settings, &result.splices,
                                               &work->pieces, &result.parts, state->error)
                             : JSCC_FAIL_MEMORY(state->error);
    BUFFER_SORT(&result.parts, piece, compare_serials);
    piece *parts = BUFFER_ITEMS(&result.parts, piece);
    const size_t count = BUFFER_COUNT(&result.parts, piece);
    const bool has_memory = status == JSCC_OK && !result.parts.failed &&
                            denoise_pieces(parts, count, result.bit_error_rate, &work->store);
    for (size_t i = 0; i < count; i++) {
        work->salvaged += i == 0 || parts[i].serial != parts[i - 1].serial;
    }
    buffer_append(&work->pieces, parts, result.parts.size);
    buffer_release(&result.parts);
    buffer_release(&result.splices);
    return status == JSCC_OK && (!has_memory || work->pieces.failed)
               ? JSCC_FAIL_MEMORY(state->error)
               : status;
}

static jscc_status gather_damaged(reader *state, evidence *work)
{
    locators ours = {0};
    SCOPED_BUFFER entries = {0};
    jscc_status status = read_directory(state, &ours, &entries);
    const salvage_input input = {.found = &state->found,
                                 .identity = state->file->identity,
                                 .pieces = BUFFER_ITEMS(&work->pieces, piece),
                                 .piece_count = work->sound,
                                 .entries = BUFFER_ITEMS(&entries, entry),
                                 .entry_count = BUFFER_COUNT(&entries, entry),
                                 .located = &ours};
    if (status == JSCC_OK) {
        status = keep_salvage(state, &input, work);
    }
    size_t listed = 0;
    for (size_t i = 0; i < input.entry_count; i++) {
        listed += input.entries[i].kind == ENTRY_PIECE;
    }
    work->expected = listed > work->expected ? listed : work->expected;
    return status;
}

static int compare_groups(const void *first, const void *second)
{
    return ORDER(piece_group(first), piece_group(second));
}

/* A reception keeps its hash through damage, so that it still counts once beside a sound copy. The
 * encoder's bits do not: damaged twice, they are two independent receptions. */
static jscc_status add_group(reader *state, reception heard)
{
    SCOPED reception *copy = reception_copy(&heard);
    if (copy == NULL) {
        return JSCC_FAIL_MEMORY(state->error);
    }
    if (!reception_is_intact(copy)) {
        copy->hash = copy->is_original ? 0 : copy->hash;
        copy->is_original = false;
    }
    return file_add_reception(state->file, copy, state->error);
}

typedef struct assembly {
    reception_record record;
    const chunk *records[FILE_MAX_RECEPTIONS];
    codec_span spans[];
} assembly;

static void index_records(const chunk_index *found, assembly *table)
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
    const size_t count = BUFFER_COUNT(&work->pieces, piece);
    piece *pieces = BUFFER_ITEMS(&work->pieces, piece);
    if (count == 0) {
        return JSCC_OK;
    }
    SCOPED assembly *table = codec_alloc(sizeof *table + (uint64_t)count * sizeof(codec_span), 1);
    if (table == NULL) {
        return JSCC_FAIL_MEMORY(state->error);
    }
    index_records(&state->found, table);
    qsort(pieces, count, sizeof *pieces, compare_groups);
    jscc_status status = JSCC_OK;
    for (size_t first = 0, end = 0; status == JSCC_OK && first < count; first = end) {
        for (; end < count && piece_group(&pieces[end]) == piece_group(&pieces[first]); end++) {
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
    return status;
}

static void note_losses(const reader *state, const evidence *work)
{
    jscc_file *file = state->file;
    const size_t held = work->sound + work->salvaged;
    size_t total = state->has_head ? state->head.piece_count : work->expected;
    total = total > held ? total : held;
    file_note_damage(file, JSCC_DAMAGE_CODEWORDS_DAMAGED, work->salvaged,
                     "codeword chunks that are damaged, and used as they are: %zu of %zu",
                     work->salvaged, total);
    file_note_damage(file, JSCC_DAMAGE_CODEWORDS_LOST, total - held,
                     "codeword chunks that are lost: %zu of %zu", total - held, total);
    file_note_damage(file, JSCC_DAMAGE_CODEWORDS_REPEATED, work->repeated,
                     "codeword chunks that are repeats, and ignored: %zu", work->repeated);
    file_note_damage(file, JSCC_DAMAGE_CODEWORDS_FOREIGN, work->strange,
                     "codeword chunks that are not this picture's, and ignored: %zu",
                     work->strange);
    file_note_damage(file, JSCC_DAMAGE_NOTES_LOST, work->undescribed,
                     "receptions whose notes are lost: %zu", work->undescribed);
}

jscc_status reader_read_evidence(reader *state)
{
    evidence work = {0};
    gather_sound(state, &work);
    jscc_status status = work.pieces.failed ? JSCC_FAIL_MEMORY(state->error) : JSCC_OK;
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
