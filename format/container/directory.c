#include "format/container/directory.h"

/* A piece's tag also holds its reception, whether it is soft, and whether it starts a run. */
enum { TAG_CODED_HEADER, TAG_OTHER, TAG_PIECES = 4, TAG_SOFT = 1, TAG_RUN = 2 };
enum { LONGEST_ENTRY = 20, SPARE_ENTRIES = 1 << 16 };

/* How many entries from `first` on are consecutive whole codewords of one reception. */
static size_t run_length(const jscc_file *file, const entry *first, size_t count)
{
    size_t length = 0;
    for (; length < count && first[length].kind == ENTRY_PIECE; length++) {
        const piece *next = &first[length].piece;
        if (next->reception != first->piece.reception ||
            next->codeword != first->piece.codeword + length ||
            next->codeword > file->header.codeword_count || next->offset != 0 ||
            next->count != file_codeword_bits(file, next->codeword)) {
            break;
        }
    }
    return length;
}

/* Returns how many entries it covered. */
static size_t pack_pieces(const jscc_file *file, const entry *first, size_t count, buffer *packed)
{
    const piece *which = &first->piece;
    const size_t run = run_length(file, first, count);
    buffer_append_varint(packed, TAG_PIECES * (which->reception + 1) + (run > 0 ? TAG_RUN : 0) +
                                     (which->is_soft ? TAG_SOFT : 0));
    buffer_append_varint(packed, which->codeword);
    if (run > 0) {
        buffer_append_varint(packed, run);
        return run;
    }
    buffer_append_varint(packed, which->offset);
    buffer_append_varint(packed, which->count);
    return 1;
}

void directory_pack(const jscc_file *file, const entry *entries, size_t count, buffer *packed)
{
    for (size_t i = 0; i < count && packed->size + LONGEST_ENTRY <= CODEC_MAX_HEADER_BYTES;) {
        if (entries[i].kind == ENTRY_PIECE) {
            i += pack_pieces(file, entries + i, count - i, packed);
            continue;
        }
        buffer_append_varint(packed, entries[i].kind == ENTRY_OTHER ? TAG_OTHER : TAG_CODED_HEADER);
        if (entries[i].kind == ENTRY_OTHER) {
            buffer_append_varint(packed, entries[i].other_size);
        }
        i++;
    }
}

static bool append_piece(piece *next, buffer *entries)
{
    if (!piece_is_valid(next)) {
        return false;
    }
    const entry added = {.kind = ENTRY_PIECE, .piece = *next};
    buffer_append(entries, &added, sizeof added);
    next->serial++;
    return true;
}

/* `next` carries the serial number from one call to another. */
static bool unpack_pieces(const jscc_file *file, uint32_t tag, byte_cursor *packed, piece *next,
                          buffer *entries)
{
    next->reception = tag / TAG_PIECES - 1;
    next->is_soft = (tag & TAG_SOFT) != 0;
    next->codeword = cursor_varint(packed);
    if ((tag & TAG_RUN) == 0) {
        next->offset = cursor_varint(packed);
        next->count = cursor_varint(packed);
        return !packed->failed && append_piece(next, entries);
    }
    next->offset = 0;
    for (uint32_t left = cursor_varint(packed); left > 0; left--, next->codeword++) {
        if (packed->failed || next->codeword > file->header.codeword_count) {
            return false;
        }
        next->count = file_codeword_bits(file, next->codeword);
        if (!append_piece(next, entries)) {
            return false;
        }
    }
    return true;
}

void directory_unpack(const jscc_file *file, byte_cursor packed, size_t file_size, buffer *entries)
{
    /* A few bytes can list a million chunks. Only a cut file lists more than it has room for. */
    const size_t most = file_size / PIECE_FRAME + SPARE_ENTRIES;
    piece next = {0};
    while (packed.left > 0 && BUFFER_COUNT(entries, entry) < most) {
        const uint32_t tag = cursor_varint(&packed);
        if (tag >= TAG_PIECES) {
            if (!unpack_pieces(file, tag, &packed, &next, entries)) {
                return;
            }
            continue;
        }
        entry added = {.kind = tag == TAG_OTHER ? ENTRY_OTHER : ENTRY_CODED_HEADER};
        added.other_size = tag == TAG_OTHER ? cursor_varint(&packed) : 0;
        if (packed.failed || tag > TAG_OTHER) {
            return;
        }
        buffer_append(entries, &added, sizeof added);
    }
}
