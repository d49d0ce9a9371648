#include "format/base/buffer.h"

#include "codec/base/memory.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FIRST_CAPACITY = 256, VARINT_MORE = 0x80, VARINT_BITS = 7 };

void buffer_release(buffer *target)
{
    free(target->bytes);
    *target = (buffer){0};
}

static bool make_room(buffer *target, size_t count)
{
    if (target->bytes != NULL && count <= target->capacity - target->size) {
        return true;
    }
    if (count > SIZE_MAX / 4 || target->size > SIZE_MAX / 4) {
        return false;
    }
    const size_t capacity = target->size + target->size / 2 + count + FIRST_CAPACITY;
    uint8_t *bytes = codec_resize(target->bytes, capacity, 1);
    if (bytes == NULL) {
        return false;
    }
    target->bytes = bytes;
    target->capacity = capacity;
    return true;
}

uint8_t *buffer_extend(buffer *target, size_t count)
{
    if (target->failed || !make_room(target, count)) {
        target->failed = true;
        return NULL;
    }
    uint8_t *added = target->bytes + target->size;
    memset(added, 0, count);
    target->size += count;
    return added;
}

void buffer_append(buffer *target, const void *bytes, size_t count)
{
    uint8_t *added = buffer_extend(target, count);
    if (added != NULL && count > 0) {
        memcpy(added, bytes, count);
    }
}

void buffer_append_number(buffer *target, uint64_t value, size_t width)
{
    uint8_t *added = buffer_extend(target, width);
    if (added != NULL) {
        store_number(added, value, width);
    }
}

void buffer_append_varint(buffer *target, uint64_t value)
{
    for (; value >= VARINT_MORE; value >>= VARINT_BITS) {
        buffer_append_number(target, value | VARINT_MORE, 1);
    }
    buffer_append_number(target, value, 1);
}

void buffer_sort(buffer *list, size_t item_size, int (*compare)(const void *, const void *))
{
    assert(list->size % item_size == 0);
    if (list->size != 0) {
        qsort(list->bytes, list->size / item_size, item_size, compare);
    }
}

const uint8_t *cursor_take(byte_cursor *source, uint64_t count)
{
    if (source->failed || count > source->left) {
        source->failed = true;
        return NULL;
    }
    const uint8_t *taken = source->bytes;
    source->bytes += count;
    source->left -= (size_t)count;
    return taken;
}

uint64_t cursor_number(byte_cursor *source, size_t width)
{
    const uint8_t *bytes = cursor_take(source, width);
    return bytes != NULL ? load_number(bytes, width) : 0;
}

uint32_t cursor_varint(byte_cursor *source)
{
    uint64_t value = 0;
    for (int shift = 0; shift < 32; shift += VARINT_BITS) {
        const uint64_t byte = cursor_number(source, 1);
        value |= (byte & (VARINT_MORE - 1)) << shift;
        if (byte < VARINT_MORE && value <= UINT32_MAX) {
            return (uint32_t)value;
        }
    }
    source->failed = true;
    return 0;
}

void buffer_append_tenths(buffer *target, double value)
{
    buffer_append_number(target, (uint16_t)lround(fmax(fmin(10 * value, INT16_MAX), INT16_MIN)), 2);
}

double cursor_tenths(byte_cursor *source)
{
    return (int16_t)cursor_number(source, 2) / 10.0;
}
