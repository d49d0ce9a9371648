#include "codec/base/memory.h"

#include "codec/base/system/pages.h"

#include <stdbool.h>
#include <stdlib.h>

static bool total_bytes(uint64_t count, size_t size, size_t *bytes)
{
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > PTRDIFF_MAX - PAGES_MOST_PADDING) {
        return false;
    }
    *bytes += *bytes == 0;
    return true;
}

void *codec_alloc(uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? pages_zeroed(bytes) : NULL;
}

void *codec_alloc_unaligned(uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? calloc(1, bytes) : NULL;
}

void *codec_alloc_aligned(uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? pages_aligned(bytes) : NULL;
}

void *codec_resize(void *block, uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? realloc(block, bytes) : NULL;
}
