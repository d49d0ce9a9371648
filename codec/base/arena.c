#include "codec/base/arena.h"

#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

/* The address sanitizer is told of each block, so that it still sees an overrun into the next. */
#if __has_include(<sanitizer/asan_interface.h>)
#include <sanitizer/asan_interface.h>
#else
#define ASAN_POISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#define ASAN_UNPOISON_MEMORY_REGION(start, size) ((void)(start), (void)(size))
#endif

enum { CACHE_LINE = 64 };

typedef struct arena_slab {
    struct arena_slab *older;
    size_t size, used; /* with this header, which has the first cache line to itself */
} arena_slab;

static void empty(arena_slab *slab)
{
    slab->used = CACHE_LINE;
    ASAN_POISON_MEMORY_REGION((uint8_t *)slab + CACHE_LINE, slab->size - CACHE_LINE);
}

void *arena_take(memory_arena *arena, uint64_t count, size_t size)
{
    size_t bytes;
    if (__builtin_mul_overflow(count, size, &bytes) || bytes > SIZE_MAX / 4) {
        return NULL;
    }
    const size_t room = (bytes / CACHE_LINE + 1) * CACHE_LINE;
    arena_slab *slab = arena->newest;
    if (slab == NULL || room > slab->size - slab->used) {
        const size_t wanted =
            CACHE_LINE + room > arena->slab_size ? CACHE_LINE + room : arena->slab_size;
        slab = codec_alloc_aligned(wanted, 1);
        if (slab == NULL) {
            return NULL;
        }
        *slab = (arena_slab){.older = arena->newest, .size = wanted};
        empty(slab);
        arena->newest = slab;
    }
    uint8_t *block = (uint8_t *)slab + slab->used;
    slab->used += room;
    ASAN_UNPOISON_MEMORY_REGION(block, bytes);
    return block;
}

void *arena_take_zeroed(memory_arena *arena, uint64_t count, size_t size)
{
    void *block = arena_take(arena, count, size);
    return block != NULL ? memset(block, 0, (size_t)count * size) : NULL;
}

void arena_reset(memory_arena *arena)
{
    if (arena->newest != NULL && arena->newest->older == NULL) {
        empty(arena->newest);
        return;
    }
    /* The next slab holds all that these did, and some more. */
    size_t used = 0;
    for (const arena_slab *slab = arena->newest; slab != NULL; slab = slab->older) {
        used += slab->used + slab->used / 4;
    }
    arena->slab_size = used > arena->slab_size ? used : arena->slab_size;
    arena_release(arena);
}

void arena_release(memory_arena *arena)
{
    while (arena->newest != NULL) {
        arena_slab *older = arena->newest->older;
        free(arena->newest);
        arena->newest = older;
    }
}
