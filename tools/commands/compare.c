#include "imageio/reshape.h"
#include "imageio/source/form.h"
#include "tools/base/json.h"
#include "tools/base/pictures.h"
#include "tools/commands/commands.h"
#include "tools/system/files.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const cli_option options[] = {{"json", NULL, "print a line of JSON", CLI_OWN, 0}, {0}};

static void print_result(const cli_call *call, double psnr, double ssim)
{
    if (cli_flag(call, "json")) {
        cli_json_begin(NULL);
        cli_json_number("psnr", psnr);
        cli_json_number("ssim", ssim);
        cli_json_end();
    } else if (isfinite(psnr)) {
        printf("PSNR %.3f dB, SSIM %.5f\n", psnr, ssim);
    } else {
        printf("identical: PSNR infinite, SSIM %.5f\n", ssim);
    }
}

static bool holds_whole_numbers(const jscc_picture *picture)
{
    source_form form;
    const bool is_whole = source_form_load(picture, &form) && form.is_whole;
    free(form.palette);
    return is_whole;
}

/* Lossless coding scales whole numbers in its own way. Its source has to be read in the same. */
static void read_alike(const cli_call *call, size_t index, jscc_picture *pictures[2])
{
    const cli_picture_request request = {
        .settings = call->settings, .must_be_exact = true, .is_only_compared = true};
    jscc_picture *exact;
    if (holds_whole_numbers(pictures[1 - index]) && !holds_whole_numbers(pictures[index]) &&
        system_is_regular(call->operands[index]) &&
        cli_read_picture(call->operands[index], &request, &exact, &(jscc_error){""})) {
        jscc_picture_free(pictures[index]);
        pictures[index] = exact;
    }
}

static cli_exit compare(const cli_call *call, jscc_picture *pictures[2])
{
    jscc_error error;
    cli_picture_request request = {.settings = call->settings, .is_only_compared = true};
    for (size_t i = 0; i < 2; i++) {
        if (!cli_read_picture(call->operands[i], &request, &pictures[i], &error)) {
            return cli_fail(call->operands[i], "%s", error.message);
        }
    }
    read_alike(call, 0, pictures);
    read_alike(call, 1, pictures);
    double psnr;
    double ssim;
    if (!imageio_widen_alike(pictures, call->settings, &error) ||
        jscc_compare(pictures[0], pictures[1], &psnr, &ssim, &error) != JSCC_OK) {
        return cli_fail(NULL, "%s and %s: %s", call->operands[0], call->operands[1], error.message);
    }
    print_result(call, psnr, ssim);
    return CLI_OK;
}

static cli_exit run(const cli_call *call)
{
    if (strcmp(call->operands[0], "-") == 0 && strcmp(call->operands[1], "-") == 0) {
        return cli_usage_error("only one picture can come from standard input");
    }
    jscc_picture *pictures[2] = {NULL, NULL};
    cli_exit result = compare(call, pictures);
    jscc_picture_free(pictures[0]);
    jscc_picture_free(pictures[1]);
    return result;
}

const cli_command cli_compare_command = {
    .name = "compare",
    .summary = "Measure the PSNR and SSIM of two pictures.",
    .forms = {"[--json] A B"},
    .tables = {options},
    .min_operands = 2,
    .max_operands = 2,
    .run = run,
};
