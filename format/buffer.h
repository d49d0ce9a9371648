/* Byte strings that grow, and reading from them. Numbers are big-endian. */
#ifndef FORMAT_BUFFER_H
#define FORMAT_BUFFER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Starts as {0}. Once memory has run out, `failed` stays set and appending does nothing. */
typedef struct buffer {
    uint8_t *bytes;
    size_t size, capacity;
    bool failed;
} buffer;

void buffer_release(buffer *target);
/* Appends `count` zero bytes and returns them, or NULL on failure. */
uint8_t *buffer_extend(buffer *target, size_t count);
void buffer_append(buffer *target, const void *bytes, size_t count);
void buffer_append_number(buffer *target, uint64_t value, size_t width);
/* Seven bits a byte, the lowest first; the top bit says that more follow. */
void buffer_append_varint(buffer *target, uint64_t value);

/* Reading past the end sets `failed` and gives zeros or NULL. */
typedef struct cursor {
    const uint8_t *bytes;
    size_t left;
    bool failed;
} cursor;

const uint8_t *cursor_take(cursor *source, uint64_t count);
uint64_t cursor_number(cursor *source, size_t width);
/* At most 32 bits. */
uint32_t cursor_varint(cursor *source);

static inline uint64_t load_number(const uint8_t *bytes, size_t width)
{
    uint64_t value = 0;
    for (size_t i = 0; i < width; i++) {
        value = value << 8 | bytes[i];
    }
    return value;
}

static inline void store_number(uint8_t *bytes, uint64_t value, size_t width)
{
    for (size_t i = width; i-- > 0; value >>= 8) {
        bytes[i] = (uint8_t)value;
    }
}

#endif
