/* Chooses the kernels at run time. */
#include "codec/kernels/kernels.h"

#include "codec/base/system/processor.h"

#include <stdlib.h>
#include <string.h>

const kernel_table *kernels_available(uint32_t index)
{
    const kernel_table *tables[3] = {&kernels_plain, NULL, NULL};
#if defined(ARCH_X86_64)
    if (__builtin_cpu_supports("avx2")) {
        tables[1] = &kernels_avx2;
        if (__builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
            __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") &&
            __builtin_cpu_supports("avx512vnni")) {
            tables[2] = &kernels_avx512;
        }
    }
#elif defined(ARCH_AARCH64)
    tables[1] = &kernels_neon;
#elif defined(ARCH_ARMV7)
    if (system_has_neon()) {
        tables[1] = kernels_armv7;
    }
#elif defined(ARCH_WASM32)
    /* A module cannot ask: an engine without SIMD refuses all of it. */
    tables[1] = &kernels_wasm;
#endif
    return index < 3 ? tables[index] : NULL;
}

/* The sets by their rank. A cap that is another processor's still limits this one's. */
static const struct {
    const char *name;
    uint32_t rank;
} instruction_sets[] = {{"none", 0}, {"avx2", 1}, {"neon", 1}, {"avx512", 2}};

bool kernels_cap(uint32_t *rank)
{
    /* The library never changes the environment. */
    const char *cap = getenv("JSCC_SIMD"); // NOLINT(concurrency-mt-unsafe)
    *rank = UINT32_MAX;
    for (size_t i = 0; cap != NULL && i < sizeof instruction_sets / sizeof *instruction_sets; i++) {
        *rank = strcmp(cap, instruction_sets[i].name) == 0 ? instruction_sets[i].rank : *rank;
    }
    return cap == NULL || *cap == '\0' || *rank != UINT32_MAX;
}

const kernel_table *kernels_best(void)
{
    uint32_t cap;
    (void)kernels_cap(&cap);
    uint32_t rank = 0;
    while (rank < cap && kernels_available(rank + 1) != NULL) {
        rank++;
    }
    return kernels_available(rank);
}
