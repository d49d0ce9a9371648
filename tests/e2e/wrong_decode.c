/* Preloaded by test_cli_sweep.py: the first decode of a process gets one wrong sample. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <jscc.h>

jscc_status jscc_decode(const jscc_file *file, const jscc_settings *settings,
                        jscc_picture **picture, jscc_report **report, jscc_error *error)
{
    static bool has_erred;
    __typeof__(jscc_decode) *decode;
    *(void **)&decode = dlsym(RTLD_NEXT, "jscc_decode");
    jscc_status status = decode(file, settings, picture, report, error);
    if (status == JSCC_OK && picture && !has_erred) {
        *(uint8_t *)(*picture)->samples ^= 1;
        has_erred = true;
    }
    return status;
}
