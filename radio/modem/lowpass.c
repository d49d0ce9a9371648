/* A low-pass filter that can be read between its input's samples, and so resamples too. */
#include "radio/modem/dsp.h"

enum { FRACTION_BITS = 16 };

void lowpass_init(lowpass *filter, double cutoff, double reach)
{
    filter->reach = reach;
    for (int i = 0; i <= LOWPASS_STEPS; i++) {
        const double share = 2.0 * i / LOWPASS_STEPS - 1;
        const double angle = TWO_PI * cutoff * reach * share;
        const double sinc = angle == 0 ? 1 : sin(angle) / angle;
        const double window = 0.54 + 0.46 * cos(TWO_PI / 2 * share);
        filter->shape[i] = (float)(2 * cutoff * sinc * window);
    }
}

phasor lowpass_at(const lowpass *filter, const phasor *ring, uint32_t size, double time)
{
    const double start = time - filter->reach;
    const double first = ceil(start);
    const double stride = (LOWPASS_STEPS << FRACTION_BITS) / (2 * filter->reach);
    const uint32_t step = (uint32_t)stride;
    uint32_t place = (uint32_t)((first - start) * stride) + (1 << FRACTION_BITS) / 2;
    uint32_t sample = (uint32_t)(int64_t)first;
    phasor sum = 0;
    for (; place >> FRACTION_BITS <= LOWPASS_STEPS; place += step) {
        sum += filter->shape[place >> FRACTION_BITS] * ring[sample++ & (size - 1)];
    }
    return sum;
}
