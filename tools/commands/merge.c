#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/base/report.h"
#include "tools/commands/commands.h"

static const cli_option options[] = {
    {"output", "OUT.jscc", "the file to write", CLI_OWN, 'o'},
    {"json", NULL, "print a line of JSON about the result", CLI_OWN, 0},
    {0}};

static cli_exit add_input(const cli_call *call, const char *path, jscc_file **merged)
{
    jscc_file *file = NULL;
    jscc_error error;
    if (!cli_read_file(path, call->settings, &file, &error)) {
        return cli_fail(path, "%s", error.message);
    }
    if (jscc_file_damage(file, 0) != NULL) {
        cli_warn(path, "the file is damaged: %s", cli_describe_damage(file).text);
    }
    if (*merged == NULL) {
        *merged = file;
        return CLI_OK;
    }
    const jscc_status status = jscc_file_merge(*merged, file, &error);
    jscc_file_free(file);
    return status == JSCC_OK ? CLI_OK : cli_fail(path, "%s", error.message);
}

static cli_exit tell_result(const cli_call *call, const char *path, const jscc_file *merged)
{
    SCOPED_REPORT *report = NULL;
    jscc_error error;
    if (jscc_decode(merged, call->settings, NULL, &report, &error) != JSCC_OK) {
        return cli_fail(path, "it was written, but cannot be decoded: %s", error.message);
    }
    if (!report->complete) {
        cli_warn(path, "the picture is degraded: %s", cli_describe_outlook(report).text);
    }
    if (cli_flag(call, "json")) {
        cli_json_begin(path);
        cli_json_integer("captures", jscc_file_info(merged)->capture_count);
        cli_json_report(report);
        cli_json_end();
    }
    return CLI_OK;
}

static cli_exit run(const cli_call *call)
{
    const char *path = cli_value(call, "output");
    if (path == NULL) {
        return cli_usage_error("-o has to name the file to write");
    }
    if (cli_flag(call, "json") && path[0] == '-' && path[1] == '\0') {
        return cli_usage_error("--json and the file cannot both go to standard output");
    }
    jscc_error error;
    SCOPED_FILE *merged = NULL;
    for (size_t i = 0; i < call->operand_count; i++) {
        if (add_input(call, call->operands[i], &merged) != CLI_OK) {
            return CLI_FAILED;
        }
    }
    return cli_write_file(path, merged, &error) ? tell_result(call, path, merged)
                                                : cli_fail(path, "%s", error.message);
}

const cli_command cli_merge_command = {
    .name = "merge",
    .summary = "Combine receptions of one picture.",
    .forms = {"[--json] -o OUT.jscc IN.jscc..."},
    .tables = {options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
