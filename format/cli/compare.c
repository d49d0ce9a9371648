#include "format/cli/base/json.h"
#include "format/cli/base/message.h"
#include "format/cli/commands.h"
#include "format/cli/picture/picture.h"
#include "format/cli/picture/widen.h"

#include <math.h>
#include <string.h>

static const cli_option options[] = {{"json", NULL, "print a line of JSON", CLI_OWN, 0}, {0}};

static void print_result(const cli_call *call, double psnr, double ssim)
{
    if (cli_flag(call, "json")) {
        cli_json json;
        cli_json_begin(&json);
        cli_json_number(&json, "psnr", psnr);
        cli_json_number(&json, "ssim", ssim);
        cli_json_end(&json);
    } else if (isfinite(psnr)) {
        printf("PSNR %.3f dB, SSIM %.5f\n", psnr, ssim);
    } else {
        printf("identical: PSNR infinite, SSIM %.5f\n", ssim);
    }
}

static cli_exit compare(const cli_call *call, jscc_picture *pictures[2])
{
    jscc_error error;
    cli_picture_request request = {.settings = call->settings, .page = 1};
    for (size_t i = 0; i < 2; i++)
        if (!cli_read_picture(call->operands[i], &request, &pictures[i], &error))
            return cli_fail(call->operands[i], "%s", error.message);
    double psnr;
    double ssim;
    if (!cli_widen_alike(pictures, call->settings, &error) ||
        jscc_compare(pictures[0], pictures[1], &psnr, &ssim, &error) != JSCC_OK)
        return cli_fail(NULL, "%s and %s: %s", call->operands[0], call->operands[1], error.message);
    print_result(call, psnr, ssim);
    return CLI_OK;
}

static cli_exit run(const cli_call *call)
{
    if (strcmp(call->operands[0], "-") == 0 && strcmp(call->operands[1], "-") == 0)
        return cli_usage_error("only one picture can come from standard input");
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
