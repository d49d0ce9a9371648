/* Soft symbols at any offset and scale, made comparable without knowing what they carry. */
#ifndef RADIO_SYMBOLS_LEVEL_H
#define RADIO_SYMBOLS_LEVEL_H

#include "radio/symbols/view.h"

/* Takes off their local offset. Stretches in which nothing changes become zero. */
void level_centre(float *values, size_t count);

/* A large value may be a sure one, or come from a change of gain or a burst of interference. Only
 * known bits can tell, so a form tries its framing on both of these. Each has a mean size of 1. */
typedef enum level_kind { LEVEL_FOLLOWED, LEVEL_STEADY, LEVEL_KINDS } level_kind;

/* Nats by which the second has to explain those bits better. */
#define LEVEL_STEADY_MARGIN 2.0

/* The row's values with the local level divided out and bursts turned down, to release with free().
 * NULL if memory runs out. */
float *level_follow(const symbol_row *row);
/* Points the view at `followed`, or else scales it by the level of these symbols. */
void level_view(symbol_view *view, level_kind kind, const float *followed, int64_t first,
                int64_t end);

#endif
