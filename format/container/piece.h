/* A codeword chunk: one span of one reception, behind a label that says where it belongs. */
#ifndef FORMAT_CONTAINER_PIECE_H
#define FORMAT_CONTAINER_PIECE_H

#include "format/container/chunk.h"
#include "format/file/reception.h"

/* The frame is all that comes before the bits. It ends in a mark: a hash of the picture's identity
 * and the rest of the frame. */
enum { PIECE_MARK_AT = 24, PIECE_MARK_SIZE = 8, PIECE_FRAME = PIECE_MARK_AT + PIECE_MARK_SIZE };

typedef struct piece {
    uint32_t serial; /* how many codeword chunks come before it */
    uint32_t reception;
    bool is_soft;
    uint32_t codeword, offset, count;
    const uint8_t *bytes;
} piece;

/* The bytes that its bits take. */
static inline size_t piece_size(const piece *which)
{
    return which->is_soft ? which->count : ((size_t)which->count + 7) / 8;
}

/* Pieces of one group make one reception: hard and soft bits are never mixed. */
static inline uint32_t piece_group(const piece *which)
{
    return 2 * which->reception + which->is_soft;
}

bool piece_is_valid(const piece *which);
codec_span piece_span(const piece *which);
/* Bytes `from` to `from + size - 1` of the whole piece, which lie at `bytes`. */
piece piece_part(const piece *whole, size_t from, size_t size, const uint8_t *bytes);
void piece_frame(const piece *which, uint64_t identity, uint8_t frame[PIECE_FRAME]);
/* False unless the frame is exactly that of a piece of this picture. The bits follow it. */
bool piece_from_frame(const uint8_t frame[PIECE_FRAME], uint64_t identity, piece *which);

#endif
