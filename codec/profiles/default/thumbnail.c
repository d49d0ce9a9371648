#include "codec/profiles/default/thumbnail.h"

#include "codec/base/maths.h"

#include <stdlib.h>

/* 1 / (1 + 2^ratio), with a parabola for the fraction of the power. */
static uint32_t chance_of_one(int32_t llr)
{
    const uint32_t size = (uint32_t)abs(llr);
    const uint64_t fraction = size % LLR_UNIT;
    const uint64_t odds = (4096 + 42 * fraction + 11 * fraction * fraction / 32)
                          << (size / LLR_UNIT);
    const uint32_t rarer = maths_max((uint32_t)((UINT64_C(4096) << 16) / (4096 + odds)), 1);
    return llr >= 0 ? rarer : ARITHMETIC_ONE - rarer;
}

void thumbnail_code_round(arithmetic_coder *coder, trained_walk *walk)
{
    const bool reads = coder->input != NULL;
    for (size_t i = 0; i < walk->length; i++) {
        const uint32_t bit = arithmetic_bit(coder, chance_of_one(walk->magnitude_priors[i]),
                                            reads ? 0 : walk->magnitude_bits[i]);
        const bool has_sign = bit != 0 && walk->sign_priors[i] != LLR_CERTAIN;
        walk->magnitude_bits[i] = (uint8_t)bit;
        walk->sign_bits[i] = has_sign && arithmetic_bit(coder, chance_of_one(walk->sign_priors[i]),
                                                        reads ? 0 : walk->sign_bits[i]);
    }
}
