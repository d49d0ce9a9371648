/* From the channel that cells cross to the one that their bits see, and what suits a voice radio.
 */
#ifndef RADIO_FRAMING_VOICE_H
#define RADIO_FRAMING_VOICE_H

#include "codec/header/header.h"
#include "radio/framing/budget.h"
#include "radio/modem/modem.h"

enum {
    VOICE_VERSION = 3,
    VOICE_LEAST_SECONDS = 10,
    VOICE_MOST_SECONDS = 300,
    VOICE_LEAST_SNR = -5,
    VOICE_MOST_SNR = 12
};

/* Of the power. More gains a little on strong signals, and loses more on weak ones. */
#define VOICE_RESIDUAL_SHARE 0.25

/* As many units as fit this time, and the time that so many take. */
uint32_t voice_units_in(double seconds);
double voice_seconds_of(uint64_t units);
/* The planned units of a picture with this many bits in all its codewords. */
uint64_t voice_units_for(uint64_t payload_bits);

/* The modem's limit on peaks. A channel of another kind gets that of the default plan. */
uint32_t voice_peak(codec_channel planned);
/* What a bit sees when cells that were planned for one channel cross another. Both are voice, or
 * both AWGN. `share` is the residual's. */
codec_channel voice_bit_channel(codec_channel planned, codec_channel crossed, double share);

#endif
