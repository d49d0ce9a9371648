#include "tools/base/input.h"
#include "tools/base/report.h"
#include "tools/commands/commands.h"

static const cli_option options[] = {
    {"json", NULL, "print a line of JSON for each file", CLI_OWN, 0},
    {"damaged", NULL, "list only damaged files, and let a weak reception pass", CLI_OWN, 0},
    {0}};

typedef struct findings {
    jscc_file *file;
    jscc_report *report; /* NULL for an unusable file */
    bool has_valid_xml;
    jscc_error xml_fault;
} findings;

/* A sound file may hold too little of its picture, and that is no damage. */
static bool is_damaged(const findings *found)
{
    return found->report == NULL || !found->has_valid_xml ||
           jscc_file_damage(found->file, 0) != NULL;
}

static bool is_whole(const findings *found)
{
    return !is_damaged(found) && found->report->complete;
}

static const char *status_of(const findings *found)
{
    if (found->report == NULL) {
        return "unusable";
    }
    return is_whole(found) ? "whole" : "degraded";
}

static void print_json(const cli_task *task, const findings *found)
{
    cli_json_begin(task->input);
    cli_json_text("status", status_of(found));
    cli_json_bool("damaged", is_damaged(found));
    if (found->report != NULL) {
        cli_json_report(found->report);
        cli_json_open("layer_ok", '[');
        for (size_t i = 0; i < found->report->layers_total; i++) {
            cli_json_bool(NULL, found->report->layer_ok[i]);
        }
        cli_json_close(']');
        cli_json_bool("xml_valid", found->has_valid_xml);
        cli_json_damage(found->file);
    } else {
        cli_json_bool("complete", false);
        cli_json_text("error", task->error.message);
    }
    cli_json_end();
}

static void print_failed_layers(const jscc_report *report)
{
    printf("  layers that failed:");
    for (size_t i = 0; i < report->layers_total; i++) {
        size_t first = i;
        while (i < report->layers_total && !report->layer_ok[i]) {
            i++;
        }
        if (i > first) {
            printf(" %zu", first + 1);
        }
        if (i > first + 1) {
            printf("-%zu", i);
        }
    }
    putchar('\n');
}

static void print_text(const cli_task *task, const findings *found)
{
    if (found->report == NULL) {
        cli_print(stdout, "%s: %s\n", task->input, status_of(found));
        return;
    }
    cli_print(stdout, "%s: %s: %s\n", task->input, status_of(found),
              cli_describe_outlook(found->report).text);
    if (!found->report->complete) {
        print_failed_layers(found->report);
    }
    for (size_t i = 0; jscc_file_damage(found->file, i) != NULL; i++) {
        cli_print(stdout, "  %s\n", jscc_file_damage(found->file, i));
    }
    if (!found->has_valid_xml) {
        cli_print(stdout, "  %s\n", found->xml_fault.message);
    }
    if (found->report->complete && !is_whole(found)) {
        printf("  the picture is complete, and 'jscc repair' makes the file whole\n");
    } else if (!is_damaged(found) && !is_whole(found)) {
        printf("  the file is sound, but %s\n", jscc_file_short_layers(found->file) > 0
                                                    ? "its sender left layers short"
                                                    : "the reception is weak");
    }
}

static cli_exit check_one(cli_task *task)
{
    const jscc_settings *settings = task->call->settings;
    findings found = {0};
    if (cli_read_file(task->input, settings, &found.file, &task->error) &&
        jscc_decode(found.file, settings, NULL, &found.report, &task->error) == JSCC_OK) {
        found.has_valid_xml = jscc_file_validate_xml(found.file, &found.xml_fault) == JSCC_OK;
    }
    cli_progress_clear();

    const bool is_audit = cli_flag(task->call, "damaged");
    const bool passes = is_audit ? !is_damaged(&found) : is_whole(&found);
    if (cli_flag(task->call, "json")) {
        if (!passes || !is_audit) {
            print_json(task, &found);
        }
    } else if (!passes || !(is_audit || cli_flag(task->call, "quiet"))) {
        print_text(task, &found);
    }
    (void)fflush(stdout);
    if (found.report == NULL) {
        cli_fail(task->input, "%s", task->error.message);
    }
    task->error.message[0] = '\0';

    jscc_report_free(found.report);
    jscc_file_free(found.file);
    return passes ? CLI_OK : CLI_FAILED;
}

static cli_exit run(const cli_call *call)
{
    return cli_examine_each(call, check_one);
}

const cli_command cli_check_command = {
    .name = "check",
    .summary = "Verify files: structure, schema, checksums and layers.",
    .forms = {"[--json] [--damaged] FILE..."},
    .tables = {options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
