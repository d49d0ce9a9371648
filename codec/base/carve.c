#include "codec/base/carve.h"

void *carve(memory_carver *carver, size_t count, size_t size)
{
    const size_t offset = carver->used;
    const uint64_t end =
        offset + ((uint64_t)count * size + CARVE_ALIGNMENT - 1) / CARVE_ALIGNMENT * CARVE_ALIGNMENT;
    carver->used = end < SIZE_MAX ? (size_t)end : SIZE_MAX;
    return carver->start != NULL ? carver->start + offset : NULL;
}
