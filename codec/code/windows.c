#include "codec/code/windows.h"

#include "codec/base/maths.h"

static size_t border_size(const trellis_windows *windows)
{
    return (size_t)windows->states * LANES;
}

bool windows_init(trellis_windows *windows, uint32_t states, uint32_t stages, bool is_circular,
                  memory_arena *arena)
{
    *windows = (trellis_windows){.states = states,
                                 .stages = stages,
                                 .count = maths_divide_up(stages, WINDOW_STAGES),
                                 .is_circular = is_circular};
    const size_t size = border_size(windows) * (windows->count + 1);
    windows->forward = arena_take(arena, 2 * size, sizeof(float));
    if (windows->forward == NULL) {
        return false;
    }
    windows->backward = windows->forward + size;
    for (size_t i = 0; i < 2 * size; i++) {
        windows->forward[i] = 1;
    }
    return true;
}

uint32_t windows_stages(const trellis_windows *windows, uint32_t window)
{
    return maths_min(WINDOW_STAGES, windows->stages - window * WINDOW_STAGES);
}

window_ends windows_ends(const trellis_windows *windows, uint32_t window, float *scratch)
{
    const size_t start = border_size(windows) * window;
    const size_t end = start + border_size(windows);
    return (window_ends){.forward_in = windows->forward + start,
                         .backward_in = windows->backward + end,
                         .forward_out = windows->forward + end,
                         .backward_out = windows->backward + start,
                         .scratch = scratch};
}

void windows_join_lanes(trellis_windows *windows)
{
    const size_t last = border_size(windows) * windows->count;
    for (size_t state = 0; state < border_size(windows); state += LANES) {
        for (size_t lane = 0; lane < (windows->is_circular ? LANES : LANES - 1); lane++) {
            const size_t next = state + (lane + 1) % LANES;
            windows->forward[next] = windows->forward[last + state + lane];
            windows->backward[last + state + lane] = windows->backward[next];
        }
    }
}
