/* Byte strings that grow, and reading from them. Numbers are big-endian. */
#ifndef FORMAT_BASE_BUFFER_H
#define FORMAT_BASE_BUFFER_H

#include "codec/base/bits.h"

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

/* A buffer as a list of items of one type. */
#define BUFFER_ITEMS(list, type) ((type *)(void *)(list)->bytes)
#define BUFFER_COUNT(list, type) ((list)->size / sizeof(type))
#define BUFFER_SORT(list, type, compare) buffer_sort((list), sizeof(type), (compare))
void buffer_sort(buffer *list, size_t item_size, int (*compare)(const void *, const void *));
/* For such comparisons: -1, 0 or 1, and the same with a second key for ties. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))
#define ORDER_THEN(a, b, tie) ((a) != (b) ? ORDER(a, b) : (tie))

/* Reading past the end sets `failed` and gives zeros or NULL. */
typedef struct byte_cursor {
    const uint8_t *bytes;
    size_t left;
    bool failed;
} byte_cursor;

const uint8_t *cursor_take(byte_cursor *source, uint64_t count);
uint64_t cursor_number(byte_cursor *source, size_t width);
/* At most 32 bits. */
uint32_t cursor_varint(byte_cursor *source);

/* A measurement, as a signed number of tenths in two bytes. */
void buffer_append_tenths(buffer *target, double value);
double cursor_tenths(byte_cursor *source);

#endif
