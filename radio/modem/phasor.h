/* Complex arithmetic for inner loops. C's own product checks for infinities, and is slow. */
#ifndef RADIO_MODEM_PHASOR_H
#define RADIO_MODEM_PHASOR_H

#include <complex.h>
#include <math.h>

#define TWO_PI 6.283185307179586

typedef float complex phasor;

static inline phasor phasor_of(float real, float imaginary)
{
    return __builtin_complex(real, imaginary);
}

static inline phasor phasor_times(phasor a, phasor b)
{
    return phasor_of(crealf(a) * crealf(b) - cimagf(a) * cimagf(b),
                     crealf(a) * cimagf(b) + cimagf(a) * crealf(b));
}

/* a times the conjugate of b. */
static inline phasor phasor_against(phasor a, phasor b)
{
    return phasor_times(a, conjf(b));
}

static inline float phasor_power(phasor a)
{
    return crealf(a) * crealf(a) + cimagf(a) * cimagf(a);
}

/* Shortens it to the limit, if it is longer. */
static inline phasor phasor_clip(phasor value, float limit)
{
    const float power = phasor_power(value);
    return power > limit * limit ? value * (limit / sqrtf(power)) : value;
}

/* The point that lies this many turns round the unit circle. */
static inline phasor phasor_turn(double turns)
{
    const double angle = TWO_PI * (turns - floor(turns));
    return phasor_of((float)cos(angle), (float)sin(angle));
}

/* Its angle in turns, from -1/2 to 1/2. */
static inline double phasor_turns(phasor a)
{
    return atan2f(cimagf(a), crealf(a)) / TWO_PI;
}

#endif
