/* Offers the emulated kernels without asking the processor. */
#include "codec/kernels/kernels.h"

const kernel_table *kernels_available(uint32_t index)
{
    const kernel_table *const tables[] = {&kernels_plain, &kernels_avx512};
    return index < 2 ? tables[index] : NULL;
}
