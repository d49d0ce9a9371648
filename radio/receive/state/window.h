/* A capture is read in overlapping windows, each on its own. */
#ifndef RADIO_RECEIVE_STATE_WINDOW_H
#define RADIO_RECEIVE_STATE_WINDOW_H

#include "radio/link/log.h"
#include "radio/options.h"

typedef struct air_window {
    /* What one reading has explained is set to zero, so that no other counts it again. */
    uint8_t *bytes;
    size_t size;
    /* Only what starts in these bytes is kept: the rest is context, and another window's. */
    size_t own_start, own_end;
    size_t capture;
    air_format format;    /* AIR_ANY to find out */
    uint32_t packet_size; /* 0 to find out */
    log_dialect dialect;
    bool is_all_floats, has_finds;
    /* For the searches whose cost depends on the content, in about nanoseconds. */
    int64_t work_spent, work_limit;
} air_window;

static inline bool window_allows(const air_window *window, air_format format)
{
    if (window->is_all_floats) {
        return format == AIR_FLOAT32 || format == AIR_FLOAT64;
    }
    return window->format == AIR_ANY || window->format == format;
}

static inline bool window_owns(const air_window *window, size_t address)
{
    return address >= window->own_start && address < window->own_end;
}

/* Each search gets time in proportion to its symbols, so that no input can take long. */
static inline void window_allow_work(air_window *window, int64_t symbols)
{
    window->work_limit = window->work_spent + 30000000 + 60 * symbols;
}

/* False once the search has had its share of time. */
static inline bool window_spend(air_window *window, int64_t work)
{
    window->work_spent += work;
    return window->work_spent < window->work_limit;
}

#endif
