#include "tools/base/board.h"
#include "tools/base/output.h"
#include "tools/base/pictures.h"
#include "tools/base/report.h"
#include "tools/commands/commands.h"

#include <string.h>

const cli_option cli_encoder_options[] = {
    {"quality", "1..100",
     "higher is better and larger (default: 75); give only one of this and the next six, except "
     "that fresia-caire takes a rate or size together with a PSNR or step",
     CLI_SETTING, 0},
    {"rate", "BPP", "at most this many air bits for each pixel", CLI_SETTING, 0},
    {"size", "BYTES", "at most this many bytes on the air", CLI_SETTING, 0},
    {"seconds", "S", "at most this long as sound, from 10 to 300; it implies voice:0", CLI_SETTING,
     0},
    {"psnr", "DB", "the PSNR of a complete decode", CLI_SETTING, 0},
    {"step", "DELTA", "the quantiser's step", CLI_SETTING, 0},
    {"lossless", NULL, "a complete decode returns every sample exactly", CLI_SETTING, 0},
    {"channel", "SPEC",
     "the worst channel that gives full quality: clean, bsc:P, awgn:DB, erasure:P or voice:DB "
     "(default: "
     "bsc:0.05); or a range such as erasure:0.1..0.4, for the best mean quality over it",
     CLI_SETTING, 0},
    {"worst", "SPEC",
     "the worst channel that gives a coarse picture, or 'same' for equal protection (default: 60% "
     "of the channel's capacity, or the bad end of its range, or 'same' in fresia-caire)",
     CLI_SETTING, 0},
    {"packet-size", "BYTES", "plan for packets of this size", CLI_SETTING, 0},
    {"residual", "SHARE", "the share of the power for what the quantiser left out", CLI_SETTING, 0},
    {"profile", "NAME", "default or fresia-caire", CLI_SETTING, 0},
    {"effort", "EFFORT", "full (the default), or light: what a microcontroller would send",
     CLI_SETTING, 0},
    {"overhead", "X", "for experiments: give every layer X times the ideal number of bits",
     CLI_SETTING, 0},
    {"no-verify", NULL, "skip the trial decodes, which saves time and costs a little quality",
     CLI_SETTING, 0},
    {"air-metadata", NULL, "put the picture's metadata on the air too", CLI_SETTING, 0},
    {"format-version", "N", "write nothing that needs a later format than this", CLI_SETTING, 0},
    {"sender", "CALL", "the sender's name, which goes on the air", CLI_SETTING, 0},
    {"taken", "TIME", "when it was taken, such as 2024-05-06T07:08:09Z; it goes on the air",
     CLI_SETTING, 0},
    {"position", "LAT,LON[,METRES]", "where it was taken; it goes on the air", CLI_SETTING, 0},
    {"fit", "WxH", "scale the picture down to fit, such as 320x240", CLI_SETTING, 0},
    {"page", "N", "take this page of a file with several, from 1", CLI_OWN, 0},
    {0}};

static const cli_option options[] = {
    {"comment", "TEXT", "store this comment in place of the picture's own", CLI_OWN, 0},
    {"output-dir", "DIR", "encode any number of pictures into this folder", CLI_OWN, 'o'},
    {"json", NULL, "print a line of JSON for each picture", CLI_OWN, 0},
    {0}};

static cli_exit encode_picture(cli_task *task, jscc_file **file, bool *is_camera_jpeg)
{
    cli_picture_request request;
    SCOPED_PICTURE *picture = NULL;
    (void)cli_request_pictures(task->call, &request); /* run() has checked them */
    request.is_camera_jpeg = is_camera_jpeg;
    if (!cli_read_picture(task->input, &request, &picture, &task->error)) {
        return CLI_FAILED;
    }
    const char *comment = cli_value(task->call, "comment");
    jscc_status status = JSCC_OK;
    if (comment != NULL) {
        status = jscc_picture_set_metadata(picture, "comment", comment[0] ? comment : NULL,
                                           strlen(comment), &task->error);
    }
    if (status == JSCC_OK) {
        status = jscc_encode(picture, task->call->settings, file, &task->error);
    }
    /* A target that this picture cannot reach shows only here. */
    if (status == JSCC_ERROR_ARGUMENT) {
        return CLI_USAGE;
    }
    return status == JSCC_OK ? CLI_OK : CLI_FAILED;
}

static void print_json(const cli_task *task, const jscc_file *file, size_t workspace)
{
    const jscc_info *info = jscc_file_info(file);
    cli_json_begin(task->input);
    cli_json_text("output", task->output.text);
    cli_json_integer("width", info->picture->width);
    cli_json_integer("height", info->picture->height);
    cli_json_integer("air_bits", info->air_bits);
    cli_json_integer("source_bits", info->source_bits);
    cli_json_number("rate", cli_rate_of(info));
    cli_json_number("expected_psnr", info->psnr);
    cli_json_integer("short_layers", jscc_file_short_layers(file));
    if (workspace != 0) {
        cli_json_integer("workspace", workspace);
    }
    cli_json_end();
}

static void warn_of_empty_budget(const cli_task *task, const jscc_info *info)
{
    const bool has_budget = cli_flag(task->call, "seconds") || cli_flag(task->call, "size") ||
                            cli_flag(task->call, "rate");
    if (has_budget && info->layer_count == 0 && !info->is_lossless) {
        cli_warn(task->input,
                 "this budget holds the header and no real picture, only a blur of %.1f dB; allow "
                 "more bytes",
                 info->psnr);
    }
}

static cli_exit encode_one(cli_task *task)
{
    SCOPED_FILE *file = NULL;
    bool is_camera_jpeg = false;
    const cli_exit result = encode_picture(task, &file, &is_camera_jpeg);
    if (result != CLI_OK) {
        return result;
    }
    const jscc_settings *settings = task->call->settings;
    const jscc_info *info = jscc_file_info(file);
    const size_t workspace = cli_is_for_board(settings)
                                 ? cli_board_workspace(task->input, settings, info, is_camera_jpeg)
                                 : 0;
    const char *output = cli_name_output(task, "jscc");
    task->output_failed = !cli_write_file(output, file, &task->error);
    if (task->output_failed) {
        return CLI_FAILED;
    }
    if (cli_flag(task->call, "json")) {
        print_json(task, file, workspace);
    } else if (jscc_file_short_layers(file) > 0) {
        cli_note(output, "%zu of %zu layers went short to fit: expect about %.1f dB over %s",
                 jscc_file_short_layers(file), info->layer_count, info->psnr, info->channel);
    }
    warn_of_empty_budget(task, info);
    return CLI_OK;
}

static cli_exit run(const cli_call *call)
{
    cli_picture_request request;
    if (!cli_request_pictures(call, &request)) {
        return CLI_USAGE;
    }
    jscc_error error;
    if (jscc_settings_check(call->settings, &error) != JSCC_OK) {
        return cli_usage_error("%s", error.message);
    }
    /* `jscc encode *.png` with two pictures must not cost the second. */
    if (cli_value(call, "output-dir") == NULL && call->operand_count == 2 &&
        cli_is_named_as_picture(call->operands[1])) {
        return cli_usage_error(
            "the output '%s' is named like a picture; several pictures take -o DIR",
            call->operands[1]);
    }
    cli_board_check_options(call);
    return cli_convert_each(call, encode_one);
}

const cli_command cli_encode_command = {
    .name = "encode",
    .summary = "Encode a picture for a noisy channel.",
    .forms = {"[options] PICTURE OUT.jscc", "[options] -o DIR PICTURE..."},
    .tables = {cli_encoder_options, options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .ends_in_output = true,
    .run = run,
};
