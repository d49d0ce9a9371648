#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/commands/commands.h"
#include "tools/sound/recording.h"

static const cli_option options[] = {
    {"channel", "SPEC", "clean, bsc:P, awgn:DB, erasure:P or voice:DB", CLI_OWN, 0},
    {"fading", "KIND", "on a voice channel: good, moderate or poor", CLI_OWN, 0},
    {"seed", "N", "which noise (default: 1)", CLI_OWN, 0},
    {"raw", NULL, "expose every byte of any file, not only the codewords", CLI_OWN, 0},
    {0}};

/* Changes the bytes, or else gives a file. */
static bool pass_bytes(const cli_call *call, const char *spec, uint64_t seed, buffer *bytes,
                       jscc_file **file, jscc_error *error)
{
    if (cli_flag(call, "raw")) {
        return jscc_channel_apply_raw(bytes->bytes, bytes->size, spec, seed, error) == JSCC_OK;
    }
    if (cli_is_recording(bytes)) {
        return cli_pass_recording(bytes, spec, seed, error);
    }
    return jscc_file_read(bytes->bytes, bytes->size, call->settings, file, error) == JSCC_OK &&
           jscc_channel_apply(*file, spec, seed, error) == JSCC_OK;
}

static cli_exit pass(const cli_call *call, const char *spec, uint64_t seed)
{
    const char *input = call->operands[0];
    const char *output = call->operands[1];
    jscc_error error;
    SCOPED_BUFFER bytes = {0};
    SCOPED_FILE *file = NULL;
    if (!cli_read_bytes(input, &bytes, &error) ||
        !pass_bytes(call, spec, seed, &bytes, &file, &error)) {
        return cli_fail(input, "%s", error.message);
    }
    const bool is_written = file != NULL ? cli_write_file(output, file, &error)
                                         : cli_write_bytes(output, bytes.bytes, bytes.size, &error);
    return is_written ? CLI_OK : cli_fail(output, "%s", error.message);
}

static cli_exit run(const cli_call *call)
{
    const char *spec = cli_value(call, "channel");
    if (spec == NULL) {
        return cli_usage_error("--channel SPEC is needed");
    }
    jscc_error error;
    jscc_channel channel;
    if (jscc_channel_parse(spec, &channel, &error) != JSCC_OK) {
        return cli_usage_error("%s", error.message);
    }
    uint64_t seed = 1;
    if (!cli_check_fading(call, spec) || !cli_integer(call, "seed", 0, UINT64_MAX, &seed)) {
        return CLI_USAGE;
    }
    return pass(call, cli_with_fading(call, spec).text, seed);
}

const cli_command cli_channel_command = {
    .name = "channel",
    .summary = "Pass a file or a sound through a simulated channel.",
    .forms = {"--channel SPEC [options] IN OUT"},
    .tables = {options},
    .min_operands = 2,
    .max_operands = 2,
    .ends_in_output = true,
    .run = run,
};
