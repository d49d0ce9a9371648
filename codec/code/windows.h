/* A long trellis is decoded in windows that fit the cache. Each starts from the state
 * probabilities that its neighbours left at its ends; lane l goes on in lane l + 1. */
#ifndef CODEC_CODE_WINDOWS_H
#define CODEC_CODE_WINDOWS_H

#include "codec/base/arena.h"
#include "codec/kernels/kernels.h"

enum { WINDOW_STAGES = 128 };

typedef struct trellis_windows {
    uint32_t states, stages, count;
    /* A tail-biting trellis joins the last lane to the first. */
    bool is_circular;
    float *forward, *backward; /* count + 1 borders each */
} trellis_windows;

/* False when memory runs out. */
bool windows_init(trellis_windows *windows, uint32_t states, uint32_t stages, bool is_circular,
                  memory_arena *arena);
uint32_t windows_stages(const trellis_windows *windows, uint32_t window);
/* `scratch` has room for WINDOW_STAGES * states * LANES values. */
window_ends windows_ends(const trellis_windows *windows, uint32_t window, float *scratch);
/* Hands the lanes' outer ends on to each other, after a sweep over all windows. */
void windows_join_lanes(trellis_windows *windows);

#endif
