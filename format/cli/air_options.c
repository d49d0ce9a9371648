#include "format/cli/air_options.h"

#include "format/cli/base/message.h"

cli_exit cli_air_options(const cli_call *call, const cli_option *table, jscc_air_options **options)
{
    *options = jscc_air_options_new();
    if (*options == NULL) {
        return cli_fail(NULL, "out of memory");
    }
    for (; table->name != NULL; table++) {
        const char *value = cli_value(call, table->name);
        jscc_error error;
        if (value && jscc_air_options_set(*options, table->name, value, &error) != JSCC_OK) {
            jscc_air_options_free(*options);
            *options = NULL;
            return cli_usage_error("--%s", error.message);
        }
    }
    return CLI_OK;
}
