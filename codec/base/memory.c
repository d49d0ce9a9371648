#include "codec/base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 1 << 21 };

static bool total_bytes(uint64_t count, size_t size, size_t *bytes)
{
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > PTRDIFF_MAX - HUGE_PAGE) {
        return false;
    }
    *bytes += *bytes == 0;
    return true;
}

void *codec_alloc(uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? calloc(1, bytes) : NULL;
}

void *codec_alloc_aligned(uint64_t count, size_t size)
{
    size_t bytes;
    if (!total_bytes(count, size, &bytes)) {
        return NULL;
    }
    const size_t alignment = bytes >= HUGE_PAGE / 2 ? HUGE_PAGE : CACHE_LINE;
    bytes = (bytes + alignment - 1) / alignment * alignment;
    void *block = aligned_alloc(alignment, bytes);
#ifdef MADV_HUGEPAGE
    /* Page faults otherwise take a fifth of a small picture's decoding time. */
    if (block != NULL && alignment == HUGE_PAGE) {
        (void)madvise(block, bytes, MADV_HUGEPAGE);
    }
#endif
    return block;
}

void *codec_resize(void *block, uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? realloc(block, bytes) : NULL;
}
