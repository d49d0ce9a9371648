/* A seeded draw from 0 up to 1, the same on every machine. */
#ifndef TESTS_SUPPORT_UNIFORM_H
#define TESTS_SUPPORT_UNIFORM_H

#include "codec/base/random.h"

static inline double uniform(uint64_t *random)
{
    return (double)(random_next(random) >> 11) * 0x1p-53;
}

#endif
