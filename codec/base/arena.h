/* Scratch memory that is used again from one codeword to the next. Handing it back to the system
 * each time would spend a third of a small decode on page faults. */
#ifndef CODEC_BASE_ARENA_H
#define CODEC_BASE_ARENA_H

#include <stddef.h>
#include <stdint.h>

/* It starts zeroed, but for `slab_size`: the least that it asks of the system at a time. */
typedef struct memory_arena {
    size_t slab_size;
    struct arena_slab *newest;
} memory_arena;

/* Uninitialised memory on a cache line, or NULL. */
void *arena_take(memory_arena *arena, uint64_t count, size_t size);
void *arena_take_zeroed(memory_arena *arena, uint64_t count, size_t size);

/* Takes back all that it has handed out. */
void arena_reset(memory_arena *arena);
void arena_release(memory_arena *arena);

#endif
