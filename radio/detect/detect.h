/* Decides how bytes of unknown origin are to be read. This folder is the only one that guesses. */
#ifndef RADIO_DETECT_DETECT_H
#define RADIO_DETECT_DETECT_H

#include "radio/evidence/track.h"
#include "radio/link/log.h"

/* A stretch of a capture, and what is known of it. */
typedef struct capture_window {
    const uint8_t *bytes;
    size_t size;
    byte_range own;       /* see symbol_row */
    air_format format;    /* AIR_ANY to find out */
    uint32_t packet_size; /* 0 to find out */
    log_dialect dialect;
} capture_window;

typedef struct decision {
    track_list tracks;   /* of the readings that won */
    double symbol_bytes; /* in the first of those; without one, the most in any that was tried */
} decision;

/* Release the tracks in any case. They fail if memory runs out. */
decision detect(const capture_window *window);

#endif
