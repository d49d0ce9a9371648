#include "radio/forms/stream/search.h"

#include <string.h>

typedef uint64_t lanes;

#define SEARCH_KERNEL search_plain
#include "radio/forms/stream/search_template.h"

search_kernel search_wasm;

search_kernel *search_kernel_for(const kernel_table *codec_kernels)
{
    static const struct {
        const char *name;
        search_kernel *search;
    } pairs[] = {
#if defined(ARCH_X86_64)
        {"avx2", search_avx2},
        {"avx512", search_avx512},
#elif defined(ARCH_AARCH64) || defined(ARCH_ARMV7)
        {"neon", search_neon},
#elif defined(ARCH_WASM32)
        {"wasm", search_wasm},
#endif
        {"none", search_plain},
    };
    size_t i = 0;
    while (i + 1 < sizeof pairs / sizeof *pairs &&
           strcmp(pairs[i].name, codec_kernels->name) != 0) {
        i++;
    }
    return pairs[i].search;
}
