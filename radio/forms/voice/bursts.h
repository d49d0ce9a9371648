/* How a picture lies on the modem's cells, as spec/voice.md defines it. */
#ifndef RADIO_FORMS_VOICE_BURSTS_H
#define RADIO_FORMS_VOICE_BURSTS_H

#include "radio/evidence/track.h"
#include "radio/file_layout.h"
#include "radio/framing/voice.h"

enum {
    VOICE_UNIT_NUMBER_BITS = 15,
    VOICE_MAX_POSITIONS = ((1 << VOICE_UNIT_NUMBER_BITS) + MODEM_MAX_SYMBOLS) * AIR_VOICE_UNIT
};

/* Two slots share the power of one of the modem's cells. */
#define VOICE_SLOT_GAIN 0.70710678F

/* What a burst's beacon says. A burst is some consecutive units, sent as one sound. */
typedef struct voice_message {
    uint64_t label; /* packed */
    bool has_residual;
    uint32_t first_unit;
} voice_message;

uint64_t voice_message_pack(voice_message message);
voice_message voice_message_unpack(uint64_t bits);

/* A burst's positions are spread evenly over its time and its carriers. Gives the stride by which
 * they step through its slots, of which there are as many. */
uint32_t voice_stride(uint32_t slots);

/* As layout_init(). */
jscc_status voice_layout_init(air_layout *layout, const jscc_file *file, jscc_error *error);
/* For each codeword, the offset after its last bit in the first `positions`. free() them. NULL
 * when memory runs out. */
uint32_t *voice_lengths(const air_layout *layout, uint32_t positions);
/* For each of `count` positions, its place where codewords of these lengths stand end to end.
 * free() them. NULL when memory runs out. */
uint32_t *voice_places(const air_layout *layout, const uint32_t *lengths, uint32_t first,
                       uint32_t count);

/* ---- make_burst.c ---- */

/* Sets the beacon and the cells, which the caller frees, for at most MODEM_MAX_SYMBOLS units from
 * `first` on. The layout's label has its id. A file that does not hold its residual, such as one
 * that was received, goes out as bits alone. */
jscc_status voice_make_burst(const jscc_file *file, const air_layout *layout, uint32_t first,
                             uint32_t count, const jscc_settings *settings,
                             modem_transmission *burst, jscc_error *error);

/* ---- read_burst.c ---- */

/* The modem's listener: appends a burst to a track_list. */
void voice_add_track(void *tracks, const modem_reception *burst);
/* The segments are of one transmission. They may overlap, and then add up. `model` has the
 * reception's notes. */
jscc_status voice_add_reception(jscc_file *file, const segment_array *segments, reception model,
                                jscc_error *error);

#endif
