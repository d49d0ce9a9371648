/* What a caller allows the codec: threads, limits, and a way to be told of progress. */
#ifndef CODEC_RUNTIME_RUNTIME_H
#define CODEC_RUNTIME_RUNTIME_H

#include "codec/base/system/threads.h"

#include <stdbool.h>

/* Zero means no limit. */
typedef struct codec_limits {
    uint64_t max_pixels;
    uint64_t max_memory; /* bytes, as estimated from the header */
    uint32_t max_layers;
    uint32_t max_iterations; /* for each codeword */
    /* Source positions over all layers: what decoding time is proportional to. */
    uint64_t max_work;
} codec_limits;

typedef struct codec_runtime {
    uint32_t threads; /* 0 for one on each processor */
    /* The caller's threads, which serve one call at a time. With NULL, each call makes its own. */
    thread_pool *pool;
    codec_limits limits;
    /* Called on the caller's thread with a share from 0 to 1. False cancels. May be NULL. */
    bool (*progress)(void *user, double done);
    void *user;
} codec_runtime;

#endif
