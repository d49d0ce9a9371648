#include "imageio/source/metadata.h"
#include "imageio/source/provenance.h"
#include "tools/base/input.h"
#include "tools/base/pictures.h"
#include "tools/base/report.h"
#include "tools/commands/commands.h"
#include "tools/sound/recording.h"

#include <math.h>
#include <string.h>

static const cli_option options[] = {
    {"hard", NULL, "hard reconstruction, without the soft values of a failed layer", CLI_SETTING,
     0},
    {"restore", "on|off",
     "the restoring filter (default: on, but not for a complete file of format 1)", CLI_SETTING, 0},
    {"reduce", "N", "halve both sides N times, and skip the layers that this hides", CLI_SETTING,
     0},
    {"sample-rate", "N", "it is sound without a header: mono, of 16 bits", CLI_AIR, 0},
    {"strict", NULL, "exit with 3 if a picture is degraded", CLI_OWN, 0},
    {"type", "EXTENSION", "the type of picture to write, such as png, tif or ppm", CLI_OWN, 't'},
    {"output-dir", "DIR", "decode any number of files into this folder", CLI_OWN, 'o'},
    {"json", NULL, "print a line of JSON for each file", CLI_OWN, 0},
    {0}};

static bool read_input(cli_task *task, jscc_file **file)
{
    const cli_call *call = task->call;
    SCOPED_BUFFER input = {0};
    if (!cli_read_bytes(task->input, &input, &task->error) ||
        !cli_unpack_recording(&input, &task->error)) {
        return false;
    }
    if (cli_flag(call, "sample-rate") || cli_is_recording(&input)) {
        return jscc_receive_bytes(input.bytes, input.size, call->air, call->settings, file,
                                  &task->error) == JSCC_OK;
    }
    jscc_status status =
        jscc_file_read(input.bytes, input.size, call->settings, file, &task->error);
    if (status == JSCC_ERROR_NOT_JSCC && input.size > 0) {
        jscc_error as_capture;
        status =
            jscc_receive_bytes(input.bytes, input.size, NULL, call->settings, file, &as_capture);
        if (status != JSCC_OK && status != JSCC_ERROR_NOT_JSCC) {
            task->error = as_capture;
        }
    }
    return status == JSCC_OK;
}

/* The strongest reception that was sound. Its figures are NaN if there is none. */
static const jscc_capture *best_sound(const jscc_file *file)
{
    static const jscc_capture none = {.snr = NAN, .tuning_error = NAN};
    const jscc_capture *best = &none;
    const jscc_capture *capture;
    for (size_t i = 0; (capture = jscc_file_capture(file, i)) != NULL; i++) {
        if (isnan(best->snr) || capture->snr > best->snr) {
            best = capture;
        }
    }
    return best;
}

static void warn_of_losses(const char *path, const jscc_file *file, const jscc_report *report)
{
    cli_phrase damage = cli_describe_damage(file);
    if (!report->complete) {
        cli_warn(path, "the picture is degraded: %s%s%s", cli_describe_outlook(report).text,
                 damage.text[0] ? "; " : "", damage.text);
    } else if (damage.text[0]) {
        cli_warn(path, "the picture is complete, but the file is damaged: %s", damage.text);
    }
}

static void print_json(const cli_task *task, const jscc_file *file, const jscc_picture *picture,
                       const jscc_report *report)
{
    cli_json_begin(task->input);
    cli_json_text("output", task->output.text);
    cli_json_integer("width", picture->width);
    cli_json_integer("height", picture->height);
    cli_json_report(report);
    cli_json_bool("restored", report->restored);
    cli_json_sound(best_sound(file)->snr, best_sound(file)->tuning_error);
    cli_json_damage(file);
    cli_json_end();
}

static bool write_picture(cli_task *task, const jscc_file *file, const jscc_report *report,
                          jscc_picture *picture)
{
    const jscc_info *info = jscc_file_info(file);
    if (roles_of_picture(info->picture) & ~roles_of_picture(picture) & ROLE_PLACE) {
        cli_warn(task->input, SOURCE_PLACE " do not hold for a reduced picture, and are left out");
    }
    const char *type = cli_value(task->call, "type");
    const char *output = cli_name_output(task, type != NULL ? type : cli_fitting_type(picture));
    const char *written = type != NULL ? type : cli_extension(output);
    if (written != NULL && !provenance_add(file, report, written, picture, &task->error)) {
        return false;
    }
    task->output_failed = !cli_write_picture(output, type, picture, &task->error);
    return !task->output_failed;
}

static cli_exit decode_one(cli_task *task)
{
    SCOPED_FILE *file = NULL;
    SCOPED_PICTURE *picture = NULL;
    SCOPED_REPORT *report = NULL;
    if (!read_input(task, &file) ||
        jscc_decode(file, task->call->settings, &picture, &report, &task->error) != JSCC_OK ||
        !write_picture(task, file, report, picture)) {
        return CLI_FAILED;
    }
    warn_of_losses(task->input, file, report);
    const jscc_capture *sound = best_sound(file);
    if (cli_flag(task->call, "json")) {
        print_json(task, file, picture, report);
    } else if (!isnan(sound->snr)) {
        cli_note(task->input, "%s; about %.1f dB of PSNR",
                 cli_describe_sound(sound->snr, sound->tuning_error).text, report->expected_psnr);
    }
    return !report->complete && cli_flag(task->call, "strict") ? CLI_DEGRADED : CLI_OK;
}

static cli_exit run(const cli_call *call)
{
    const char *type = cli_value(call, "type");
    if (type != NULL && (!type[0] || strpbrk(type, "./") != NULL)) {
        return cli_usage_error("--type takes an extension such as png, not '%s'", type);
    }
    return cli_convert_each(call, decode_one);
}

const cli_command cli_decode_command = {
    .name = "decode",
    .summary = "Decode a file, or a capture or recording that holds one picture.",
    .forms = {"[options] IN PICTURE", "[options] -o DIR IN..."},
    .tables = {options},
    .min_operands = 1,
    .max_operands = SIZE_MAX,
    .ends_in_output = true,
    .run = run,
};
