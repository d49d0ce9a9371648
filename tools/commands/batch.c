#include "tools/commands/commands.h"

#include "tools/base/json.h"
#include "tools/base/output.h"

#include <stdlib.h>
#include <string.h>

static void report_failure(const cli_task *task)
{
    cli_fail(task->output_failed ? task->output : task->input, "%s", task->error.message);
    if (!cli_flag(task->call, "json")) {
        return;
    }
    char *cause =
        task->output_failed ? cli_format("%s: %s", task->output, task->error.message) : NULL;
    cli_json_failure(task->input, cause != NULL ? cause : task->error.message);
    free(cause);
}

static cli_exit run_task(cli_task *task, cli_work work, bool has_others)
{
    cli_progress_begin(task->input);
    cli_exit outcome = work(task);
    cli_progress_end();
    if (outcome == CLI_OK || outcome == CLI_DEGRADED) {
        /* Two inputs may differ only in their folder or extension. */
        if (task->output == NULL || !has_others || cli_protect_result(task->output, &task->error)) {
            return outcome;
        }
        outcome = CLI_FAILED;
    }
    if (task->error.message[0]) {
        report_failure(task);
    }
    return outcome;
}

/* The code for several files together: a failure outweighs a degraded picture. */
static cli_exit worse(cli_exit a, cli_exit b)
{
    return a == CLI_OK || (a == CLI_DEGRADED && b != CLI_OK) ? b : a;
}

static cli_exit run_tasks(const cli_call *call, size_t count, cli_work work)
{
    cli_exit result = CLI_OK;
    for (size_t i = 0; i < count && !ferror(stdout); i++) {
        cli_task task = {.call = call, .input = call->operands[i]};
        result = worse(result, run_task(&task, work, count > 1));
        free(task.output);
    }
    return result;
}

cli_exit cli_examine_each(const cli_call *call, cli_work work)
{
    return run_tasks(call, call->operand_count, work);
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
        return run_tasks(call, 1, work);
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
    return run_tasks(call, call->operand_count, work);
}

bool cli_name_output(cli_task *task, const char *extension)
{
    const char *folder = cli_value(task->call, "output-dir");
    if (folder != NULL) {
        const char *name = cli_base_name(task->input);
        const char *old_extension = cli_extension(name);
        int length =
            (int)(old_extension != NULL ? (size_t)(old_extension - 1 - name) : strlen(name));
        const char *slash = *cli_base_name(folder) ? "/" : "";
        task->output = cli_format("%s%s%.*s.%s", folder, slash, length, name, extension);
    } else {
        task->output = strdup(task->call->operands[1]);
    }
    return task->output != NULL || CLI_REFUSE_MEMORY(&task->error);
}
