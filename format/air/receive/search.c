#include "format/air/receive/search.h"

#include <string.h>

typedef uint64_t lanes;

static inline lanes load_lanes(const uint8_t *bytes)
{
    lanes value;
    memcpy(&value, bytes, sizeof value);
    return value;
}

static inline void store_lanes(uint8_t *bytes, lanes value)
{
    memcpy(bytes, &value, sizeof value);
}

static inline lanes add_bits(lanes a, lanes b, lanes *carry)
{
    const lanes sum = a ^ b ^ *carry;
    *carry = (a & b) | ((a ^ b) & *carry);
    return sum;
}

#include "format/air/receive/search_template.h"

static void search_c(const uint8_t *bytes, size_t count, size_t stride,
                     const uint64_t marks[STREAM_FRAME_CELLS], uint8_t *hits)
{
    search_lanes(bytes, count, stride, marks, hits);
}

search_kernel search_kernel_for(const char *instruction_set)
{
    static const struct {
        const char *name;
        search_kernel kernel;
    } kernels[] = {
#if defined(ARCH_X86_64)
        {"avx2", search_avx2},
        {"avx512", search_avx512},
#elif defined(ARCH_AARCH64)
        {"neon", search_neon},
#endif
        {"none", search_c},
    };
    for (size_t i = 0; i < sizeof kernels / sizeof *kernels; i++) {
        if (strcmp(instruction_set, kernels[i].name) == 0) {
            return kernels[i].kernel;
        }
    }
    return search_c;
}
