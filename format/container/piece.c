#include "format/container/piece.h"

#include "codec/base/random.h"
#include "format/file/file.h"

#include <string.h>

enum { SERIAL_AT = 8, RECEPTION_AT = 12, CODEWORD_AT = 14, OFFSET_AT = 16, COUNT_AT = 20 };

bool piece_is_valid(const piece *which)
{
    return which->serial < FILE_MAX_SPANS && which->reception < FILE_MAX_RECEPTIONS &&
           which->codeword <= CODEC_MAX_CODEWORDS && which->count > 0 &&
           which->count <= RECEPTION_MAX_SPAN && which->offset <= UINT32_MAX - which->count;
}

codec_span piece_span(const piece *which)
{
    return (codec_span){.codeword = which->codeword,
                        .offset = which->offset,
                        .count = which->count,
                        .hard = which->is_soft ? NULL : which->bytes,
                        .soft = which->is_soft ? (const int8_t *)which->bytes : NULL};
}

piece piece_part(const piece *whole, size_t from, size_t size, const uint8_t *bytes)
{
    const size_t bits_per_byte = whole->is_soft ? 1 : 8;
    const size_t first = from * bits_per_byte;
    const size_t end = (from + size) * bits_per_byte;
    piece part = *whole;
    part.offset += size > 0 ? (uint32_t)first : 0;
    part.count = size > 0 ? (uint32_t)((end < whole->count ? end : whole->count) - first) : 0;
    part.bytes = size > 0 ? bytes : whole->bytes;
    return part;
}

void piece_frame(const piece *which, uint64_t identity, uint8_t frame[PIECE_FRAME])
{
    store_number(frame, PIECE_FRAME - CHUNK_CONTENT_AT + piece_size(which), CHUNK_TYPE_AT);
    memcpy(frame + CHUNK_TYPE_AT, chunk_types[which->is_soft ? CHUNK_SOFT : CHUNK_HARD],
           CHUNK_TYPE_SIZE);
    store_number(frame + SERIAL_AT, which->serial, 4);
    store_number(frame + RECEPTION_AT, which->reception, 2);
    store_number(frame + CODEWORD_AT, which->codeword, 2);
    store_number(frame + OFFSET_AT, which->offset, 4);
    store_number(frame + COUNT_AT, which->count, 4);
    store_number(frame + PIECE_MARK_AT, random_hash(identity, frame, PIECE_MARK_AT),
                 PIECE_MARK_SIZE);
}

bool piece_from_frame(const uint8_t frame[PIECE_FRAME], uint64_t identity, piece *which)
{
    *which = (piece){
        .serial = (uint32_t)load_number(frame + SERIAL_AT, 4),
        .reception = (uint32_t)load_number(frame + RECEPTION_AT, 2),
        .is_soft = memcmp(frame + CHUNK_TYPE_AT, chunk_types[CHUNK_SOFT], CHUNK_TYPE_SIZE) == 0,
        .codeword = (uint32_t)load_number(frame + CODEWORD_AT, 2),
        .offset = (uint32_t)load_number(frame + OFFSET_AT, 4),
        .count = (uint32_t)load_number(frame + COUNT_AT, 4),
        .bytes = frame + PIECE_FRAME};
    if (!piece_is_valid(which)) {
        return false;
    }
    uint8_t expected[PIECE_FRAME];
    piece_frame(which, identity, expected);
    return memcmp(frame, expected, PIECE_FRAME) == 0;
}
