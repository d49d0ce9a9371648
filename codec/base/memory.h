/* Every allocation of the library goes through here, with its size checked for overflow. */
#ifndef CODEC_BASE_MEMORY_H
#define CODEC_BASE_MEMORY_H

#include <stddef.h>
#include <stdint.h>

/* All return NULL on overflow or exhaustion, never for a count of zero. Release with free(). */

/* Zeroed memory. */
void *codec_alloc(uint64_t count, size_t size);
/* The same for large blocks that come and go. Aligning those for huge pages would fragment the
 * heap.
 */
void *codec_alloc_unaligned(uint64_t count, size_t size);
/* Uninitialised memory for arrays that kernels stream through. It starts on a cache line where the
 * system allows, so code may not rely on that. */
void *codec_alloc_aligned(uint64_t count, size_t size);
/* Leaves `block` as it was on failure. */
void *codec_resize(void *block, uint64_t count, size_t size);

#endif
