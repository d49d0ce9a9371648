/* The kernels in plain C, with no instruction of any one processor. */
#include "codec/kernels/kernels.h"

/* The compiler's vectors pay only where there are registers for them. Those of 32-bit ARM and of
 * the first AltiVec do not count, since they flush denormal floats. Under the address sanitizer
 * single values are faster, and so the other kernels are still compared with them. */
#if (defined(__SSE2__) || defined(__aarch64__) || defined(__VSX__) || defined(__loongarch_sx)) &&  \
    (defined(__clang__) || __GNUC__ >= 12) && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ &&         \
    !defined(__SANITIZE_ADDRESS__)
#include "codec/kernels/plain/vectors.h"
#else
#include "codec/kernels/plain/scalars.h"
#endif

#include "codec/kernels/generic/groups.h"
#include "codec/kernels/generic/table.h"

const kernel_table kernels_plain = KERNEL_TABLE("none");
