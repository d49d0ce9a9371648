/* A picture through the voice modem and a simulated radio. */
#ifndef RADIO_CHANNEL_VOICE_RADIO_H
#define RADIO_CHANNEL_VOICE_RADIO_H

#include "format/file/file.h"

bool sound_is_channel(const char *spec);
/* Adds what is heard of `sent` to `heard`, another file of the same picture. `spec` is "voice:DB",
 * with ":good", ":moderate" or ":poor" after it for fading. */
jscc_status sound_simulate(const jscc_file *sent, const char *spec, uint64_t seed, jscc_file *heard,
                           jscc_error *error);

#endif
