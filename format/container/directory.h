/* The directory: the file's chunks from its first coded header to its last codeword chunk, so that
 * they can be found when no length or type can be read. */
#ifndef FORMAT_CONTAINER_DIRECTORY_H
#define FORMAT_CONTAINER_DIRECTORY_H

#include "format/container/piece.h"
#include "format/file/file.h"

typedef enum entry_kind { ENTRY_CODED_HEADER, ENTRY_OTHER, ENTRY_PIECE } entry_kind;

typedef struct entry {
    entry_kind kind;
    uint32_t other_size; /* of ENTRY_OTHER, framing included */
    piece piece;         /* of ENTRY_PIECE */
} entry;

/* A directory that would not fit one coded block lists only the leading entries. */
void directory_pack(const jscc_file *file, const entry *entries, size_t count, buffer *packed);
/* Appends entries to `entries`, as far as they make sense for a file of this size. */
void directory_unpack(const jscc_file *file, byte_cursor packed, size_t file_size, buffer *entries);

#endif
