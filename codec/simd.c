/* The instruction set, as the codec's users see it. */
#include "codec/codec.h"

#include "codec/kernels/kernels.h"

const char *codec_simd_name(void)
{
    return kernels_best()->name;
}

jscc_status codec_simd_check(jscc_error *error)
{
    uint32_t rank;
    return kernels_cap(&rank) ? JSCC_OK
                              : JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                                          "JSCC_SIMD must be none, avx2, avx512 or neon");
}
