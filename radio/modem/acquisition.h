/* Acquisition: finds a transmission in baseband, wherever in it the sound happens to be. */
#ifndef RADIO_MODEM_ACQUISITION_H
#define RADIO_MODEM_ACQUISITION_H

#include "radio/modem/baseband.h"

enum {
    /* The search goes by segments of half a second, and looks back over eight seconds at most. */
    SEGMENT_SYMBOLS = 14,
    SEGMENT = SEGMENT_SYMBOLS * PERIOD,
    SEARCH_SEGMENTS = 16,
    SEARCH_SYMBOLS = SEARCH_SEGMENTS * SEGMENT_SYMBOLS,
};

typedef struct searcher {
    int64_t segments;   /* how many have been looked at */
    int64_t rest_until; /* the pilots are not tried before this many */
    /* For each of the last segments and each time modulo PERIOD: the likeness of a guard that would
     * start there to the end of its body. Noise gives a power of 1. */
    phasor guards[SEARCH_SEGMENTS][PERIOD];
    /* Each bin of each symbol, against the same bin a cycle before. */
    phasor changes[SEARCH_SYMBOLS][BODY];
    /* What that gives for the pilots, from symbol -SEARCH_SYMBOLS on. */
    float pilot_changes[MODEM_MAX_SYMBOLS + 2 * SEARCH_SYMBOLS];
} searcher;

/* It must be zeroed. */
void search_init(searcher *search);
/* Looks at the sound after the time `earliest`, if a segment has been added since the last call.
 * On success it gives a rough clock, and the number of a symbol amid those that it saw. */
bool search_run(searcher *search, const baseband *signal, double earliest, symbol_clock *clock,
                int *symbol);

#endif
