#include "codec/base/memory.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum { CACHE_LINE = 64, HUGE_PAGE = 1 << 21, HUGE_PAGE_FROM = HUGE_PAGE / 4 };

static bool total_bytes(uint64_t count, size_t size, size_t *bytes)
{
    if (__builtin_mul_overflow(count, size, bytes) || *bytes > PTRDIFF_MAX - HUGE_PAGE) {
        return false;
    }
    *bytes += *bytes == 0;
    return true;
}

/* Page faults otherwise take up to half of the decoding time. */
static void *in_huge_pages(uint8_t *block, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    if (block != NULL && bytes >= HUGE_PAGE) {
        const size_t skipped = (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE) % HUGE_PAGE;
        (void)madvise(block + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE, MADV_HUGEPAGE);
    }
#else
    (void)bytes;
#endif
    return block;
}

void *codec_alloc(uint64_t count, size_t size)
{
    size_t bytes;
    if (!total_bytes(count, size, &bytes)) {
        return NULL;
    }
    /* Most of such a block would lie outside whole huge pages, were it not aligned. */
    if (bytes >= HUGE_PAGE_FROM && bytes < 8 * HUGE_PAGE) {
        void *block = codec_alloc_aligned(bytes, 1);
        return block != NULL ? memset(block, 0, bytes) : NULL;
    }
    return in_huge_pages(calloc(1, bytes), bytes);
}

void *codec_alloc_aligned(uint64_t count, size_t size)
{
    size_t bytes;
    if (!total_bytes(count, size, &bytes)) {
        return NULL;
    }
    const size_t alignment = bytes >= HUGE_PAGE_FROM ? HUGE_PAGE : CACHE_LINE;
    bytes = (bytes + alignment - 1) / alignment * alignment;
    return in_huge_pages(aligned_alloc(alignment, bytes), bytes);
}

void *codec_resize(void *block, uint64_t count, size_t size)
{
    size_t bytes;
    return total_bytes(count, size, &bytes) ? realloc(block, bytes) : NULL;
}
