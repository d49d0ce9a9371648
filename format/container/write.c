/* A file in memory to its bytes. What a cut file needs most comes first, and the three spellings of
 * the header lie far apart. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/scoped.h"
#include "format/container/coded_header.h"
#include "format/container/directory.h"
#include "format/container/records.h"
#include "format/container/xml.h"
#include "format/picture/picture.h"

#include <stdlib.h>

enum { FIRST_PIECE = 2, OTHER_ENTRIES = 3 };

/* Serial numbers hold the order within each reception until the pieces are sorted. */
static int compare_entries(const void *first, const void *second)
{
    const piece *a = &((const entry *)first)->piece;
    const piece *b = &((const entry *)second)->piece;
    return ORDER_THEN(a->codeword, b->codeword, ORDER(a->serial, b->serial));
}

static void list_pieces(const jscc_file *file, entry *entries)
{
    uint32_t count = 0;
    for (uint32_t number = 0; number < file->reception_count; number++) {
        const reception *heard = file->receptions[number];
        for (size_t i = 0; i < heard->span_count; i++, count++) {
            const codec_span *span = &heard->spans[i];
            entries[count] = (entry){.kind = ENTRY_PIECE,
                                     .piece = {count, number, span->soft != NULL, span->codeword,
                                               span->offset, span->count, span_bytes(span)}};
        }
    }
    qsort(entries, count, sizeof *entries, compare_entries);
    for (uint32_t i = 0; i < count; i++) {
        entries[i].piece.serial = i;
    }
}

/* The second coded header goes before the pieces that make up the last half of the bits. */
static void insert_second_copy(entry *pieces, size_t count)
{
    uint64_t total = 0;
    for (size_t i = 0; i < count; i++) {
        total += piece_size(&pieces[i].piece);
    }
    uint64_t after = 0;
    for (; count > 0 && after + piece_size(&pieces[count - 1].piece) <= total / 2; count--) {
        after += piece_size(&pieces[count - 1].piece);
        pieces[count] = pieces[count - 1];
    }
    pieces[count] = (entry){.kind = ENTRY_CODED_HEADER};
}

static void write_piece(const jscc_file *file, const piece *which, buffer *target)
{
    uint8_t frame[PIECE_FRAME];
    piece_frame(which, file->identity, frame);
    const size_t start = target->size;
    buffer_append(target, frame, sizeof frame);
    buffer_append(target, which->bytes, piece_size(which));
    chunk_end(target, start);
}

/* The chunks that the directory lists. False when memory runs out. */
static bool write_evidence(const jscc_file *file, buffer *target)
{
    SCOPED_BUFFER receptions = {0};
    for (uint32_t number = 0; number < file->reception_count; number++) {
        const size_t start = chunk_begin(&receptions, chunk_types[CHUNK_RECEPTION]);
        reception_record_pack(file->receptions[number], number, &receptions);
        chunk_end(&receptions, start);
    }
    const size_t count = file->span_count + OTHER_ENTRIES;
    SCOPED entry *entries = codec_alloc(count, sizeof *entries);
    if (entries == NULL) {
        return false;
    }
    entries[0] = (entry){.kind = ENTRY_CODED_HEADER};
    entries[1] = (entry){.kind = ENTRY_OTHER, .other_size = (uint32_t)receptions.size};
    list_pieces(file, entries + FIRST_PIECE);
    insert_second_copy(entries + FIRST_PIECE, file->span_count);
    SCOPED_BUFFER directory = {0};
    directory_pack(file, entries, count, &directory);

    bool is_written = !receptions.failed && !directory.failed;
    uint32_t copy = 0;
    for (const entry *next = entries; is_written && next < entries + count; next++) {
        if (next->kind == ENTRY_PIECE) {
            write_piece(file, &next->piece, target);
        } else if (next->kind == ENTRY_OTHER) {
            buffer_append(target, receptions.bytes, receptions.size);
        } else {
            is_written = coded_header_write(file, &directory, copy++, target);
        }
    }
    return is_written;
}

static void write_ending(const jscc_file *file, buffer *target)
{
    for (size_t i = 0; i < metadata_count(file->shape); i++) {
        const size_t start = chunk_begin(target, chunk_types[CHUNK_METADATA]);
        metadata_pack(jscc_picture_metadata(file->shape, i), target);
        chunk_end(target, start);
    }
    if (file->info.id_count > 0) {
        const size_t start = chunk_begin(target, chunk_types[CHUNK_IDS]);
        ids_record_pack(file, target);
        chunk_end(target, start);
    }
    for (size_t i = 0; i < file->kept_count; i++) {
        const buffer *kept = &file->kept_chunks[i];
        const size_t start = chunk_begin(target, kept->bytes);
        buffer_append(target, kept->bytes + CHUNK_TYPE_SIZE, kept->size - CHUNK_TYPE_SIZE);
        chunk_end(target, start);
    }
    const size_t start = chunk_begin(target, chunk_types[CHUNK_XML]);
    xml_write(&file->header, target);
    chunk_end(target, start);
    chunk_end(target, chunk_begin(target, chunk_types[CHUNK_TAIL]));
}

jscc_status jscc_file_write(const jscc_file *file, uint8_t **bytes, size_t *size, jscc_error *error)
{
    buffer target = {0};
    buffer_append(&target, container_signature, SIGNATURE_SIZE);
    const size_t start = chunk_begin(&target, chunk_types[CHUNK_HEAD]);
    head_record_pack(file, &target);
    chunk_end(&target, start);

    const bool has_evidence = write_evidence(file, &target);
    write_ending(file, &target);
    const bool written = has_evidence && !target.failed;
    if (!written) {
        buffer_release(&target);
    }
    *bytes = target.bytes;
    *size = target.size;
    return written ? JSCC_OK : JSCC_FAIL_MEMORY(error);
}

jscc_status jscc_encode_bytes(const jscc_picture *picture, const jscc_settings *settings,
                              uint8_t **bytes, size_t *size, jscc_error *error)
{
    *bytes = NULL;
    *size = 0;
    SCOPED_FILE *file = NULL;
    const jscc_status status = jscc_encode(picture, settings, &file, error);
    return status == JSCC_OK ? jscc_file_write(file, bytes, size, error) : status;
}
