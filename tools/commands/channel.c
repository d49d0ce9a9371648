#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/commands/commands.h"

#include <stdlib.h>

static const cli_option options[] = {
    {"channel", "SPEC", "clean, bsc:P, awgn:DB or erasure:P", CLI_OWN, 0},
    {"seed", "N", "which noise (default: 1)", CLI_OWN, 0},
    {"raw", NULL, "expose every byte of any file, not only the codewords", CLI_OWN, 0},
    {0}};

static cli_exit pass(const cli_call *call, const char *spec, uint64_t seed)
{
    const char *path = call->operands[0];
    jscc_error error;
    cli_bytes bytes = {0};
    jscc_file *file = NULL;
    bool ok = cli_flag(call, "raw") ? cli_read_bytes(path, &bytes, &error) &&
                                          jscc_channel_apply_raw(bytes.data, bytes.size, spec, seed,
                                                                 &error) == JSCC_OK
                                    : cli_read_file(path, call->settings, &file, &error) &&
                                          jscc_channel_apply(file, spec, seed, &error) == JSCC_OK;
    if (ok) {
        path = call->operands[1];
        ok = file != NULL ? cli_write_file(path, file, &error)
                          : cli_write_bytes(path, bytes.data, bytes.size, &error);
    }
    free(bytes.data);
    jscc_file_free(file);
    return ok ? CLI_OK : cli_fail(path, "%s", error.message);
}

static cli_exit run(const cli_call *call)
{
    const char *spec = cli_value(call, "channel");
    if (spec == NULL) {
        return cli_usage_error("--channel SPEC is needed");
    }
    jscc_error error;
    double capacity;
    if (jscc_channel_capacity(spec, &capacity, &error) != JSCC_OK) {
        return cli_usage_error("%s", error.message);
    }
    uint64_t seed = 1;
    if (!cli_integer(call, "seed", 0, UINT64_MAX, &seed)) {
        return CLI_USAGE;
    }
    return pass(call, spec, seed);
}

const cli_command cli_channel_command = {
    .name = "channel",
    .summary = "Pass a file through a simulated channel.",
    .forms = {"--channel SPEC [--seed N] [--raw] IN OUT"},
    .tables = {options},
    .min_operands = 2,
    .max_operands = 2,
    .ends_in_output = true,
    .run = run,
};
