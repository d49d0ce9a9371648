/* A station's name as Morse code, at 20 words a minute. */
#ifndef RADIO_SEND_MORSE_H
#define RADIO_SEND_MORSE_H

#include "format/settings/settings.h"

/* A sign takes at most six dashes of four dots' time each, and two more after it. */
enum { MORSE_MAX_DOTS = 7 + 26 * CAPTION_MAX_NAME + 1 };

typedef struct morse_keying {
    uint32_t rate, dots;
    bool is_down[MORSE_MAX_DOTS]; /* the key, for each dot's time */
} morse_keying;

/* It starts with a pause. Signs that Morse code lacks become pauses too. */
void morse_key(morse_keying *keying, const char *name, uint32_t rate);
/* In samples. */
uint64_t morse_length(const morse_keying *keying);
float morse_sample(const morse_keying *keying, uint64_t index);

#endif
