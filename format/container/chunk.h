/* The container's framing: a signature, then chunks of length, type, content and CRC. */
#ifndef FORMAT_CONTAINER_CHUNK_H
#define FORMAT_CONTAINER_CHUNK_H

#include "codec/runtime/runtime.h"
#include "format/base/buffer.h"
#include "format/jscc.h"

enum {
    SIGNATURE_SIZE = 12,
    CHUNK_TYPE_AT = 4,
    CHUNK_TYPE_SIZE = 4,
    CHUNK_CONTENT_AT = 8,
    CHUNK_CRC_SIZE = 4,
    CHUNK_FRAMING = CHUNK_CONTENT_AT + CHUNK_CRC_SIZE
};

extern const uint8_t container_signature[SIGNATURE_SIZE];

typedef enum chunk_kind {
    CHUNK_HEAD,
    CHUNK_CODED_HEADER,
    CHUNK_RECEPTION,
    CHUNK_HARD,
    CHUNK_SOFT,
    CHUNK_METADATA,
    CHUNK_IDS,
    CHUNK_XML,
    CHUNK_TAIL,
    CHUNK_UNKNOWN
} chunk_kind;

extern const char chunk_types[CHUNK_UNKNOWN][CHUNK_TYPE_SIZE + 1];

/* Returns where the chunk starts, for chunk_end() once its content has been appended. */
size_t chunk_begin(buffer *target, const void *type);
void chunk_end(buffer *target, size_t start);

/* A chunk whose CRC holds. */
typedef struct chunk {
    size_t start;
    uint32_t length; /* of the content */
    chunk_kind kind;
} chunk;

/* The bytes of a file, and the sound chunks among them in order. */
typedef struct chunk_index {
    const uint8_t *bytes;
    size_t size; /* up to the end of the tail chunk, where there is one */
    chunk *chunks;
    size_t count;
    const codec_runtime *runtime; /* may be NULL; told of the progress of long searches */
} chunk_index;

/* A search reports after each stretch of this many bytes that held nothing. */
enum { SEARCH_STRETCH = 1 << 24 };
/* Of the two searches of a file, from 0. False cancels. */
bool chunk_index_progress(const chunk_index *found, int search, size_t position);

/* Finds the sound chunks of the first file in these bytes, whatever lies between them. Release
 * `chunks` with free(). */
jscc_status chunk_index_make(chunk_index *found, const uint8_t *bytes, size_t size,
                             const codec_runtime *runtime, jscc_error *error);
/* NULL where there is none. */
const chunk *chunk_index_first(const chunk_index *found, chunk_kind kind);
/* The first chunk that ends after `position`, or NULL. */
const chunk *chunk_index_reaching(const chunk_index *found, size_t position);

static inline size_t chunk_stop(const chunk *which)
{
    return which->start + CHUNK_FRAMING + which->length;
}

static inline byte_cursor chunk_content(const chunk_index *found, const chunk *which)
{
    return (byte_cursor){found->bytes + which->start + CHUNK_CONTENT_AT, which->length, false};
}

#endif
