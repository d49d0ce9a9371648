#include "tools/commands/commands.h"

#include "tools/base/json.h"
#include "tools/base/output.h"

#include <string.h>

cli_exit cli_run_task(const cli_call *call, const char *input, cli_work work)
{
    cli_task task = {.call = call, .input = input};
    cli_progress_begin(input);
    const cli_exit outcome = work(&task);
    cli_progress_end();
    if (outcome == CLI_OK || outcome == CLI_DEGRADED) {
        /* Two inputs may differ only in their folder or extension. */
        cli_protect(task.output.text, "an earlier result");
    } else if (task.error.message[0] != '\0') {
        const char *cause = task.error.message;
        const cli_phrase of_output = cli_format("%s: %s", task.output.text, cause);
        cli_fail(task.output_failed ? task.output.text : input, "%s", cause);
        if (cli_flag(call, "json")) {
            cli_json_failure(input, task.output_failed ? of_output.text : cause);
        }
    }
    return outcome;
}

/* The code for several files together: a failure outweighs a degraded picture. */
static cli_exit worse(cli_exit a, cli_exit b)
{
    return a == CLI_OK || (a == CLI_DEGRADED && b != CLI_OK) ? b : a;
}

cli_exit cli_examine_each(const cli_call *call, cli_work work)
{
    cli_exit result = CLI_OK;
    for (size_t i = 0; i < call->operand_count && !ferror(stdout); i++) {
        result = worse(result, cli_run_task(call, call->operands[i], work));
    }
    return result;
}

cli_exit cli_convert_each(const cli_call *call, cli_work work)
{
    const char *folder = cli_value(call, "output-dir");
    if (folder == NULL) {
        if (call->operand_count != 2) {
            return cli_usage_error("give one input and one output, or any inputs and -o DIR");
        }
        if (cli_flag(call, "json") && strcmp(call->operands[1], "-") == 0) {
            return cli_usage_error("--json and the output cannot share standard output");
        }
        return cli_run_task(call, call->operands[0], work);
    }
    for (size_t i = 0; i < call->operand_count; i++) {
        if (strcmp(call->operands[i], "-") == 0) {
            return cli_usage_error("standard input has no name to give its result in -o DIR");
        }
    }
    jscc_error error;
    if (!cli_make_folder(folder, &error)) {
        return cli_fail(folder, "%s", error.message);
    }
    return cli_examine_each(call, work);
}

const char *cli_name_output(cli_task *task, const char *extension)
{
    const char *folder = cli_value(task->call, "output-dir");
    const char *name = cli_base_name(task->input);
    const char *end = cli_extension(name) != NULL ? cli_extension(name) - 1 : strchr(name, '\0');
    const cli_phrase renamed = cli_format("%.*s.%s", (int)(end - name), name, extension);
    task->output = folder != NULL ? cli_path_in(folder, renamed.text)
                                  : cli_format("%s", task->call->operands[1]);
    return task->output.text;
}
