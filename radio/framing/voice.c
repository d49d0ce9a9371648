#include "radio/framing/voice.h"

#include "codec/base/maths.h"

#include <math.h>

_Static_assert(AIR_VOICE_UNIT == 2 * MODEM_SYMBOL_CELLS, "each I and each Q holds a position");

/* The bits are planned for a channel this much worse, in dB, and for symbols this much stronger,
 * since a real receiver and a real residual both vary. */
#define MARGIN 0.1
#define SYMBOL_EXCESS 1.03

static double decibels_of(codec_channel channel)
{
    return (double)channel.value / CHANNEL_UNIT;
}

uint32_t voice_units_in(double seconds)
{
    return (uint32_t)((1000 * seconds - MODEM_TAIL_MS) / MODEM_SYMBOL_MS);
}

double voice_seconds_of(uint64_t units)
{
    return (double)(units * MODEM_SYMBOL_MS + MODEM_TAIL_MS) / 1000;
}

uint64_t voice_units_for(uint64_t payload_bits)
{
    return air_units((air_framing){.is_voice = true}, payload_bits);
}

/* Clipping is noise too, so a plan for a stronger signal lets the peaks rise further. */
uint32_t voice_peak(codec_channel planned)
{
    enum { USUAL_PEAK = 11 };
    const double snr = planned.kind == CHANNEL_VOICE ? decibels_of(planned) : 0;
    return USUAL_PEAK + (uint32_t)(fmin(fmax(snr, 0), VOICE_MOST_SNR) / 2);
}

codec_channel voice_bit_channel(codec_channel planned, codec_channel crossed, double share)
{
    const double precision =
        crossed.kind == CHANNEL_VOICE
            ? modem_expected_precision(decibels_of(crossed), voice_peak(planned))
            : 2 * maths_exp2(decibels_of(crossed) / MATHS_DB_PER_OCTAVE);
    const double ratio = (1 - share) / (1 / precision + SYMBOL_EXCESS * share) / 2;
    /* In twentieths of a decibel, which take few of the header's bits. */
    const double twentieths = floor(20 * (MATHS_DB_PER_OCTAVE * maths_log2(ratio) - MARGIN));
    return (codec_channel){CHANNEL_AWGN, (int32_t)twentieths * (CHANNEL_UNIT / 20)};
}
