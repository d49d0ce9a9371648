#include "format/air/receive/streams/search.h"

typedef uint64_t lanes;

#define SEARCH_KERNEL search_plain
#include "format/air/receive/streams/search_template.h"

search_kernel *search_kernel_for(const kernel_table *codec_kernels)
{
    static const struct {
        const kernel_table *codec_kernels;
        search_kernel *search;
    } pairs[] = {
#if defined(ARCH_X86_64)
        {&kernels_avx2, search_avx2},
        {&kernels_avx512, search_avx512},
#elif defined(ARCH_AARCH64)
        {&kernels_neon, search_neon},
#endif
        {&kernels_plain, search_plain},
    };
    size_t i = 0;
    while (i + 1 < sizeof pairs / sizeof *pairs && pairs[i].codec_kernels != codec_kernels) {
        i++;
    }
    return pairs[i].search;
}
