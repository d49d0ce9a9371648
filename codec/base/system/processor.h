/* What only the system can tell about the processor. */
#ifndef CODEC_BASE_SYSTEM_PROCESSOR_H
#define CODEC_BASE_SYSTEM_PROCESSOR_H

#ifdef ARCH_ARMV7
#include <stdbool.h>
#include <sys/auxv.h>

static inline bool system_has_neon(void)
{
    return (getauxval(AT_HWCAP) & HWCAP_ARM_NEON) != 0;
}
#endif

#endif
