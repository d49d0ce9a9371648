/* Samples that are carried apart from the others, exactly: where they lie, and their values. */
#ifndef FORMAT_PICTURE_EXCEPTIONS_H
#define FORMAT_PICTURE_EXCEPTIONS_H

#include "format/base/buffer.h"

typedef struct exceptions_grid {
    uint32_t width, height, components;
} exceptions_grid;

/* Whether the sample of this index is an exception, and if so its value. Indexes come in order. */
typedef bool (*exceptions_source)(void *user, size_t index, uint64_t *value);
typedef void (*exceptions_sink)(void *user, size_t index, uint64_t value);

/* Appends at most `room` bytes, and is false if they need more. `count` is set in either case, but
 * then too low. Without exceptions nothing is appended. Memory failures show in `target`. */
bool exceptions_pack(exceptions_grid grid, exceptions_source source, void *user, size_t room,
                     buffer *target, uint64_t *count);
/* Those of another grid are ignored. False when memory runs out. */
bool exceptions_unpack(exceptions_grid grid, byte_cursor packed, exceptions_sink sink, void *user);

#endif
