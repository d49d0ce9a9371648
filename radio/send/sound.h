/* A picture to sound. */
#ifndef RADIO_SEND_SOUND_H
#define RADIO_SEND_SOUND_H

#include "format/jscc.h"

/* As jscc_transmit(), for a WAV file. */
jscc_status sound_transmit_wav(const jscc_file *file, const jscc_air_options *options,
                               const jscc_settings *settings, jscc_sink sink, void *user,
                               jscc_error *error);

#endif
