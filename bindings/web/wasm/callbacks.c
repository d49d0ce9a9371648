/* Passes the library's callbacks on to the host. */
#include "bindings/web/wasm/web.h"

static bool progress(void *user, double done)
{
    (void)user;
    host_progress(done);
    return true;
}

static bool found(void *user, jscc_file *file, const jscc_arrival *arrival)
{
    (void)user;
    web_describe_arrival(arrival);
    host_found(file);
    return true;
}

static bool scrap(void *user, const uint8_t *bytes, size_t size)
{
    (void)user;
    host_scrap(bytes, size);
    return true;
}

void web_report_progress(jscc_settings *settings)
{
    jscc_settings_set_progress(settings, progress, NULL);
}

jscc_status web_receiver_new(const jscc_settings *settings, jscc_receiver **receiver,
                             jscc_error *error)
{
    const jscc_status status = jscc_receiver_new(settings, found, NULL, receiver, error);
    if (status == JSCC_OK) {
        jscc_receiver_keep_scraps(*receiver, scrap, NULL);
    }
    return status;
}
