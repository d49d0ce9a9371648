#include "codec/base/maths.h"

#include <assert.h>
#include <math.h>

double maths_log2(double value)
{
    assert(value > 0);
    int exponent;
    double mantissa = frexp(value, &exponent);
    if (mantissa < 0.7071) {
        mantissa *= 2;
        exponent--;
    }
    const double ratio = (mantissa - 1) / (mantissa + 1);
    double series = 0;
    for (int term = 15; term >= 1; term -= 2) {
        series = series * ratio * ratio + 1.0 / term;
    }
    return exponent + 2 * ratio * series / MATHS_LN2;
}

double maths_exp2(double exponent)
{
    exponent = fmin(fmax(exponent, -1000), 1000);
    const double whole = floor(exponent + 0.5);
    const double rest = (exponent - whole) * MATHS_LN2;
    double series = 1;
    for (int term = 11; term >= 1; term--) {
        series = 1 + series * rest * (1.0 / term);
    }
    return ldexp(series, (int)whole);
}

uint32_t maths_rank(double value, const double *bounds, uint32_t count)
{
    uint32_t rank = 0;
    while (rank < count && value >= bounds[rank]) {
        rank++;
    }
    return rank;
}
