/* Shares out memory that the caller gave, or only adds up how much that takes. */
#ifndef CODEC_BASE_CARVE_H
#define CODEC_BASE_CARVE_H

#include <stddef.h>
#include <stdint.h>

enum { CARVE_ALIGNMENT = 8 };

typedef struct memory_carver {
    uint8_t *start; /* NULL to measure */
    size_t used;    /* SIZE_MAX once it is more than there can be */
} memory_carver;

void *carve(memory_carver *carver, size_t count, size_t size);

/* Of two that shared out the same memory, the one that has used more. */
static inline memory_carver carve_further(memory_carver one, memory_carver other)
{
    return one.used > other.used ? one : other;
}

#endif
