/* A capture is read in overlapping windows, each on its own. */
#ifndef FORMAT_AIR_RECEIVE_WINDOW_H
#define FORMAT_AIR_RECEIVE_WINDOW_H

#include "format/air/options.h"

typedef struct air_window {
    const uint8_t *bytes;
    size_t size;
    /* Only what starts in these bytes is kept: the rest is context, and another window's. */
    size_t own_start, own_end;
    size_t capture;
    air_format format;    /* AIR_ANY to find out */
    uint32_t packet_size; /* 0 to find out */
} air_window;

static inline bool window_allows(const air_window *window, air_format format)
{
    return window->format == AIR_ANY || window->format == format;
}

static inline bool window_owns(const air_window *window, size_t address)
{
    return address >= window->own_start && address < window->own_end;
}

#endif
