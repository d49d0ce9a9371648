/* What the library says about itself. */
#include "codec/codec.h"
#include "format/jscc.h"

#include <stdlib.h>

const char *jscc_version(void)
{
    return PACKAGE_VERSION;
}

const char *jscc_simd(void)
{
    return codec_simd_name();
}

void jscc_free(void *bytes)
{
    free(bytes);
}
