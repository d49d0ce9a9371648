/* What the library says about itself. */
#include "codec/codec.h"
#include "format/base/error.h"

#include <stdlib.h>

const char *jscc_version(void)
{
    return PACKAGE_VERSION;
}

const char *jscc_simd(void)
{
    return codec_simd_name();
}

jscc_status jscc_simd_check(jscc_error *error)
{
    codec_error cause = {""};
    return error_from_codec(codec_simd_check(&cause), &cause, error);
}

void jscc_free(void *bytes)
{
    free(bytes);
}
