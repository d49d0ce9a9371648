#include "codec/base/system/pages.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

enum { CACHE_LINE = 64 };

static void *aligned_to(size_t alignment, size_t bytes)
{
    bytes = (bytes + alignment - 1) / alignment * alignment;
#ifdef _WIN32
    /* What _aligned_malloc() gives cannot go to free(). */
    return malloc(bytes);
#else
    return aligned_alloc(alignment, bytes);
#endif
}

#ifdef MADV_HUGEPAGE

enum { HUGE_PAGE = PAGES_MOST_PADDING, HUGE_PAGE_FROM = HUGE_PAGE / 4 };

/* Page faults otherwise take up to half of the decoding time. */
void *pages_prefer_huge(void *block, size_t bytes)
{
    if (block != NULL && bytes >= HUGE_PAGE) {
        const size_t skipped = (HUGE_PAGE - (uintptr_t)block % HUGE_PAGE) % HUGE_PAGE;
        (void)madvise((uint8_t *)block + skipped, (bytes - skipped) / HUGE_PAGE * HUGE_PAGE,
                      MADV_HUGEPAGE);
    }
    return block;
}

void *pages_zeroed(size_t bytes)
{
    /* Most of such a block would lie outside whole huge pages, were it not aligned. */
    if (bytes >= HUGE_PAGE_FROM && bytes < 8 * HUGE_PAGE) {
        void *block = pages_aligned(bytes);
        return block != NULL ? memset(block, 0, bytes) : NULL;
    }
    return pages_prefer_huge(calloc(1, bytes), bytes);
}

void *pages_aligned(size_t bytes)
{
    if (bytes < HUGE_PAGE_FROM) {
        return aligned_to(CACHE_LINE, bytes);
    }
    bytes = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    return pages_prefer_huge(aligned_to(HUGE_PAGE, bytes), bytes);
}

#else

void *pages_prefer_huge(void *block, size_t bytes)
{
    (void)bytes;
    return block;
}

void *pages_zeroed(size_t bytes)
{
    return calloc(1, bytes);
}

void *pages_aligned(size_t bytes)
{
    return aligned_to(CACHE_LINE, bytes);
}

#endif
