#include "tools/sweep/sweep.h"
#include "tools/base/board.h"
#include "tools/commands/commands.h"

#include <string.h>

static const cli_option trial_options[] = {
    {"test-channels", "LIST",
     "the channels to send over, as in bsc:0.02,0.05 or awgn:-4..2/0.5 (default: a series around "
     "--channel, or across its range)",
     CLI_OWN, 0},
    {"fading", "KIND", "on voice channels: good, moderate or poor", CLI_OWN, 0},
    {"overheads", "LIST", "encode with each of these overheads, as in 1..1.4/0.05", CLI_OWN, 0},
    {"rates", "LIST", "encode at each of these rates, as in 0.25,0.5,1", CLI_OWN, 0},
    {"reconstruction", "WHICH",
     "soft, hard or both (default: both where overheads are swept, else soft)", CLI_OWN, 0},
    {"restore", "on|off", "the decoder's restoring filter", CLI_SETTING, 0},
    {"seeds", "N", "noise seeds for each picture and point (default: 3)", CLI_OWN, 0},
    {"seed", "N", "the first of the seeds (default: 1)", CLI_OWN, 0},
    {"through", "ROUTE",
     "what crosses the channel: codewords (default), raw for the whole file, or air for transmit "
     "and receive",
     CLI_OWN, 0},
    {"ssim", NULL, "measure SSIM too", CLI_OWN, 0},
    {"shard", "I/N", "run only part I of N, and write it to --trials", CLI_OWN, 0},
    {"sheet", "PICTURE", "write a contact sheet of the decoded pictures", CLI_OWN, 0},
    {0}};

static const cli_option report_options[] = {
    {"against", "AXIS", "channel or efficiency (default: whichever the lists vary)", CLI_OWN, 0},
    {"csv", "FILE", "write the means as CSV", CLI_OWN, 0},
    {"svg", "FILE", "write a plot of the means", CLI_OWN, 0},
    {"trials", "FILE", "write every single trial as CSV", CLI_OWN, 0},
    {"json", NULL, "print a line of JSON for each point, in place of the table", CLI_OWN, 0},
    {"merge", NULL, "report on the --trials files of all shards", CLI_OWN, 0},
    {0}};

/* The text outputs come first. */
enum { TRIALS, CSV, SVG, SHEET, OUTPUT_COUNT };
static const char *const output_options[OUTPUT_COUNT] = {"trials", "csv", "svg", "sheet"};

typedef struct sweep {
    const cli_call *call;
    sweep_against against;
    const char *paths[OUTPUT_COUNT];
    cli_output *outputs[SHEET];
    sweep_sheet sheet;
    sweep_results results;
} sweep;

static size_t users_of_standard_output(const sweep *job)
{
    size_t count = cli_flag(job->call, "json");
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        count += job->paths[i] != NULL && strcmp(job->paths[i], "-") == 0;
    }
    return count;
}

static cli_exit check_usage(const sweep *job)
{
    const cli_call *call = job->call;
    const char *unused = cli_first_given(call, trial_options);
    if (unused == NULL) {
        unused = cli_first_given(call, cli_encoder_options);
    }
    if (cli_flag(call, "merge") && unused != NULL) {
        return cli_usage_error("--merge runs no trials, so --%s has no place", unused);
    }
    bool has_report = job->paths[CSV] != NULL || job->paths[SVG] != NULL ||
                      job->paths[SHEET] != NULL || cli_flag(call, "json");
    if (cli_flag(call, "shard") && (job->paths[TRIALS] == NULL || has_report)) {
        return cli_usage_error(
            "a shard writes --trials FILE and nothing else; --merge reports on them all");
    }
    if (users_of_standard_output(job) > 1) {
        return cli_usage_error("only one output can go to standard output");
    }
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        for (size_t j = 0; j < i; j++) {
            if (job->paths[i] != NULL && job->paths[j] != NULL &&
                strcmp(job->paths[i], job->paths[j]) == 0) {
                return cli_usage_error("--%s and --%s name the same file", output_options[j],
                                       output_options[i]);
            }
        }
    }
    return CLI_OK;
}

/* Before the trials, so that a bad name does not cost hours of them. */
static cli_exit open_outputs(sweep *job)
{
    jscc_error error;
    for (size_t i = 0; i < SHEET; i++) {
        if (job->paths[i] != NULL &&
            (job->outputs[i] = cli_output_open(job->paths[i], false, &error)) == NULL) {
            return cli_fail(job->paths[i], "%s", error.message);
        }
    }
    return CLI_OK;
}

static cli_exit run_trials(sweep *job)
{
    sweep_plan plan;
    if (!sweep_plan_make(job->call, &plan)) {
        return CLI_USAGE;
    }
    cli_board_check_options(job->call);
    if (job->paths[SHEET] != NULL &&
        plan.point_count * job->call->operand_count > SWEEP_MAX_TILES) {
        return cli_usage_error("a contact sheet holds at most %d pictures", SWEEP_MAX_TILES);
    }
    job->sheet = (sweep_sheet){.picture_count = job->call->operand_count,
                               .point_count = (size_t)plan.point_count};
    cli_exit result = open_outputs(job);
    return result == CLI_OK
               ? sweep_run(&plan, job->paths[SHEET] != NULL ? &job->sheet : NULL, &job->results)
               : result;
}

static cli_exit merge_shards(sweep *job)
{
    cli_exit result = open_outputs(job);
    return result == CLI_OK ? sweep_results_merge(job->call, &job->results) : result;
}

static void report_means(const sweep *job)
{
    const sweep_summary summary = sweep_summarise(&job->results);
    if (cli_flag(job->call, "json")) {
        sweep_print_json(&summary);
    } else if (!users_of_standard_output(job)) {
        sweep_print_table(&summary);
    }
    if (job->outputs[CSV] != NULL) {
        sweep_write_csv(&summary, job->outputs[CSV]);
    }
    if (job->outputs[SVG] != NULL) {
        sweep_write_plot(&summary, job->against, job->outputs[SVG]);
    }
    free(summary.means);
}

/* One output that fails does not cost the others. */
static cli_exit write_outputs(sweep *job)
{
    if (job->outputs[TRIALS] != NULL) {
        sweep_results_write(&job->results, job->outputs[TRIALS]);
    }
    if (!cli_flag(job->call, "shard")) {
        report_means(job);
    }
    cli_exit result = CLI_OK;
    jscc_error error;
    for (size_t i = 0; i < SHEET; i++) {
        if (job->outputs[i] != NULL && !cli_output_commit(job->outputs[i], &error)) {
            result = cli_fail(job->paths[i], "%s", error.message);
        }
        job->outputs[i] = NULL;
    }
    if (job->paths[SHEET] != NULL &&
        !cli_write_picture(job->paths[SHEET], NULL, job->sheet.canvas, &error)) {
        result = cli_fail(job->paths[SHEET], "%s", error.message);
    }
    return result;
}

static cli_exit run(const cli_call *call)
{
    size_t against = SWEEP_AGAINST_EITHER;
    if (!cli_choice(call, "against", "channel|efficiency", &against)) {
        return CLI_USAGE;
    }
    sweep job = {.call = call, .against = (sweep_against)against};
    for (size_t i = 0; i < OUTPUT_COUNT; i++) {
        job.paths[i] = cli_value(call, output_options[i]);
    }

    cli_exit result = check_usage(&job);
    if (result == CLI_OK) {
        result = cli_flag(call, "merge") ? merge_shards(&job) : run_trials(&job);
    }
    if (result == CLI_OK) {
        result = write_outputs(&job);
    }
    for (size_t i = 0; i < SHEET; i++) {
        cli_output_discard(job.outputs[i]);
    }
    jscc_picture_free(job.sheet.canvas);
    sweep_results_release(&job.results);
    return result;
}

const cli_command cli_sweep_command = {
    .name = "sweep",
    .summary = "Measure quality against the channel or against efficiency.",
    .forms = {"[options] PICTURE...", "--merge [options] TRIALS.csv..."},
    .tables = {trial_options, report_options, cli_encoder_options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .run = run,
};
