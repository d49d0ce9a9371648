/* The coded header chunk: a sync word, then a locator, the packed header and the directory, each
 * under the block code. It is read without help from any framing. */
#ifndef FORMAT_CONTAINER_CODED_HEADER_H
#define FORMAT_CONTAINER_CODED_HEADER_H

#include "format/container/chunk.h"
#include "format/file/file.h"

enum { CODED_HEADER_MAX_COPIES = 4 };

typedef struct locator {
    uint32_t version;
    uint32_t copy;      /* how many coded header chunks come before this one */
    uint32_t expansion; /* as in codec_block_bits() */
    uint32_t header_size, directory_size;
    uint32_t tag;   /* the low half of the picture's identity */
    size_t sync_at; /* where it was found */
} locator;

typedef struct locators {
    locator copies[CODED_HEADER_MAX_COPIES];
    size_t count;
} locators;

/* Appends the chunk. False when memory runs out. */
bool coded_header_write(const jscc_file *file, const buffer *directory, uint32_t copy,
                        buffer *target);

/* Finds copies by correlation. A later version is an error only if no copy is of ours. */
jscc_status coded_header_locate(const chunk_index *found, locators *located, jscc_error *error);
/* Of the chunk, framing included. */
size_t coded_header_size(const locator *copy);
bool locators_agree(const locator *a, const locator *b);

typedef enum coded_part { PART_HEADER, PART_DIRECTORY } coded_part;

/* Decodes one part from the copies that agree with `wanted`, together or else one by one.
 * JSCC_ERROR_DAMAGED where that fails. */
jscc_status coded_header_decode(const chunk_index *found, const locators *located,
                                const locator *wanted, coded_part part,
                                const jscc_settings *settings, buffer *decoded, jscc_error *error);

#endif
