/* A picture to the bursts that the modem sends. */
#ifndef RADIO_FORMS_VOICE_WRITE_H
#define RADIO_FORMS_VOICE_WRITE_H

#include "radio/forms/voice/bursts.h"

typedef struct voice_burst {
    modem_beacon beacon;
    float *cells; /* free() them */
} voice_burst;

/* Of `count` units from `first` on, at most MODEM_MAX_SYMBOLS. The layout's label has its id. A
 * file that does not hold its residual, such as one that was received, goes out as bits alone. */
jscc_status voice_make_burst(const jscc_file *file, const air_layout *layout, uint32_t first,
                             uint32_t count, const jscc_settings *settings, voice_burst *burst,
                             jscc_error *error);

#endif
