/* The parts of the sending side. */
#ifndef RADIO_SEND_PARTS_H
#define RADIO_SEND_PARTS_H

#include "format/file/file.h"
#include "format/jscc.h"
#include "format/settings/settings.h"
#include "radio/framing/units.h"

/* ---- payload.c ---- */

/* Gives the excerpt of each codeword its bits. They lie in one block, so free those of the first,
 * on failure too. `has_top_up` if any goes past the plan. */
jscc_status payload_fill(air_excerpt *excerpts, const jscc_file *file, bool has_top_up,
                         const jscc_settings *settings, jscc_error *error);

/* ---- sound.c ---- */

/* As jscc_transmit(), for a WAV file. */
jscc_status sound_transmit_wav(const jscc_file *file, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_sink sink, void *user,
                               jscc_error *error);

/* ---- morse.c ---- */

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
