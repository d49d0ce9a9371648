/* Bytes that were cut from or added to a codeword chunk. Its bits before that place still follow
 * its frame, and those after it still end at the next chunk, but only a decode can find the place.
 */
#ifndef FORMAT_CONTAINER_SPLICE_H
#define FORMAT_CONTAINER_SPLICE_H

#include "format/container/piece.h"
#include "format/file/file.h"

typedef struct splice {
    piece whole;
    /* Where its bits start, and where they end. One is NULL where the cut took that end. */
    const uint8_t *start, *end;
    size_t size; /* the most bytes that can be its own */
} splice;

/* `sound` and `parts` are the other pieces, and what is left of the damaged ones. Wherever a
 * codeword then decodes, the parts of its splice are replaced by those that are in place. */
jscc_status splices_resolve(const jscc_file *file, const jscc_settings *settings,
                            const buffer *splices, const buffer *sound, buffer *parts,
                            jscc_error *error);

#endif
