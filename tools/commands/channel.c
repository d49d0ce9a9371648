#include "tools/base/input.h"
#include "tools/base/message.h"
#include "tools/base/output.h"
#include "tools/commands/commands.h"

#include <stdlib.h>

static const cli_option options[] = {
    {"channel", "SPEC", "clean, bsc:P, awgn:DB or erasure:P", CLI_OWN, 0},
    {"seed", "N", "which noise (default: 1)", CLI_OWN, 0},
    {"raw", NULL, "expose every byte of any file, not only the codewords", CLI_OWN, 0},
    {0}};

static cli_exit pass_bytes(const cli_call *call, const char *spec, uint64_t seed)
{
    jscc_error error;
    cli_bytes bytes;
    cli_exit result = CLI_OK;
    if (!cli_read_bytes(call->operands[0], &bytes, &error) ||
        jscc_channel_apply_raw(bytes.data, bytes.size, spec, seed, &error) != JSCC_OK) {
        result = cli_fail(call->operands[0], "%s", error.message);
    } else if (!cli_write_bytes(call->operands[1], bytes.data, bytes.size, &error)) {
        result = cli_fail(call->operands[1], "%s", error.message);
    }
    free(bytes.data);
    return result;
}

static cli_exit pass_codewords(const cli_call *call, const char *spec, uint64_t seed)
{
    jscc_error error;
    jscc_file *file = NULL;
    cli_exit result = CLI_OK;
    if (!cli_read_file(call->operands[0], call->settings, &file, &error) ||
        jscc_channel_apply(file, spec, seed, &error) != JSCC_OK) {
        result = cli_fail(call->operands[0], "%s", error.message);
    } else if (!cli_write_file(call->operands[1], file, &error)) {
        result = cli_fail(call->operands[1], "%s", error.message);
    }
    jscc_file_free(file);
    return result;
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
    return cli_flag(call, "raw") ? pass_bytes(call, spec, seed) : pass_codewords(call, spec, seed);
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
