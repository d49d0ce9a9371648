/* Chooses the kernels at run time. */
#include "codec/codec.h"
#include "codec/kernels/kernels.h"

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
#endif
    return index < 3 ? tables[index] : NULL;
}

const kernel_table *kernels_best(void)
{
    /* The library never changes the environment. */
    const char *cap = getenv("JSCC_SIMD"); // NOLINT(concurrency-mt-unsafe)
    const kernel_table *best = &kernels_plain;
    for (uint32_t i = 1; kernels_available(i) != NULL; i++) {
        if (cap != NULL && strcmp(cap, best->name) == 0) {
            break;
        }
        best = kernels_available(i);
    }
    return best;
}

const char *codec_simd_name(void)
{
    return kernels_best()->name;
}
