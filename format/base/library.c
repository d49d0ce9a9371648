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

jscc_status jscc_simd_check(jscc_error *error)
{
    return codec_simd_check(error);
}

const char *jscc_status_text(jscc_status status)
{
    static const char *const texts[] = {
        [JSCC_OK] = "success",
        [JSCC_ERROR_ARGUMENT] = "a bad setting or picture",
        [JSCC_ERROR_MEMORY] = "out of memory",
        [JSCC_ERROR_NOT_JSCC] = "not a JSCC file",
        [JSCC_ERROR_VERSION] = "a later version of the format",
        [JSCC_ERROR_DAMAGED] = "too damaged for any picture",
        [JSCC_ERROR_LIMIT] = "over a limit",
        [JSCC_ERROR_BUDGET] = "no picture fits the rate or size",
        [JSCC_ERROR_CANCELLED] = "cancelled",
        [JSCC_ERROR_INCOMPLETE] = "the file does not decode completely",
        [JSCC_ERROR_MISMATCH] = "not the same picture",
    };
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}

void jscc_free(void *bytes)
{
    free(bytes);
}
