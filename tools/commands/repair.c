#include "tools/base/input.h"
#include "tools/base/output.h"
#include "tools/base/report.h"
#include "tools/commands/commands.h"

static const cli_option options[] = {
    {"output-dir", "DIR", "rewrite any number of files into this folder", CLI_OWN, 'o'},
    {"json", NULL, "print a line of JSON for each file", CLI_OWN, 0},
    {0}};

static void tell_what_was_found(const cli_task *task, const jscc_file *file)
{
    if (cli_flag(task->call, "json")) {
        cli_json_begin(task->input);
        cli_json_text("output", task->output.text);
        cli_json_damage(file);
        cli_json_end();
        return;
    }
    if (jscc_file_damage(file, 0) == NULL) {
        cli_note(task->input, "its framing was sound already");
    }
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        cli_note(task->input, "%s", jscc_file_damage(file, i));
    }
}

static cli_exit repair_one(cli_task *task)
{
    SCOPED_FILE *file = NULL;
    if (!cli_read_file(task->input, task->call->settings, &file, &task->error)) {
        return CLI_FAILED;
    }
    task->output_failed = !cli_write_file(cli_name_output(task, "jscc"), file, &task->error);
    if (!task->output_failed) {
        tell_what_was_found(task, file);
    }
    return task->output_failed ? CLI_FAILED : CLI_OK;
}

static cli_exit run(const cli_call *call)
{
    return cli_convert_each(call, repair_one);
}

const cli_command cli_repair_command = {
    .name = "repair",
    .summary = "Rewrite a damaged file with sound framing and all its evidence.",
    .forms = {"[--json] IN.jscc OUT.jscc", "[--json] -o DIR IN.jscc..."},
    .tables = {options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .ends_in_output = true,
    .run = run,
};
