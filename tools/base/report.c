#include "tools/base/report.h"

#include "imageio/source/samples.h"

#include <math.h>
#include <stdio.h>

cli_phrase cli_describe_decode(const jscc_report *report)
{
    char quality[32] = "exact";
    if (isfinite(report->expected_psnr)) {
        (void)snprintf(quality, sizeof quality, "about %.1f dB", report->expected_psnr);
    }
    cli_phrase phrase;
    (void)snprintf(phrase.text, sizeof phrase.text, "%zu of %zu layers decoded, %s, channel %s",
                   report->layers_ok, report->layers_total, quality, report->channel_estimate);
    return phrase;
}

cli_phrase cli_describe_damage(const jscc_file *file)
{
    size_t count = 0;
    while (jscc_file_damage(file, count) != NULL) {
        count++;
    }
    cli_phrase phrase = {""};
    if (count > 1) {
        (void)snprintf(phrase.text, sizeof phrase.text, "%s (and %zu more)",
                       jscc_file_damage(file, 0), count - 1);
    } else if (count) {
        (void)snprintf(phrase.text, sizeof phrase.text, "%s", jscc_file_damage(file, 0));
    }
    return phrase;
}

void cli_json_caption(const jscc_info *info)
{
    cli_json_text("sender", info->sender[0] != '\0' ? info->sender : NULL);
    cli_json_text("taken", info->taken[0] != '\0' ? info->taken : NULL);
    if (info->position[0] == '\0') {
        cli_json_text("position", NULL);
        return;
    }
    cli_json_open("position", '{');
    cli_json_number("latitude", info->latitude);
    cli_json_number("longitude", info->longitude);
    cli_json_number("altitude", info->altitude);
    cli_json_close('}');
}

cli_phrase cli_describe_sound(double snr, double tuning_error)
{
    cli_phrase phrase;
    (void)snprintf(phrase.text, sizeof phrase.text, "SNR %.1f dB, tuning error %+ld Hz", snr,
                   lround(tuning_error));
    return phrase;
}

void cli_json_sound(double snr, double tuning_error)
{
    cli_json_number("snr", snr);
    cli_json_number("tuning_error", tuning_error);
}

void cli_json_report(const jscc_report *report)
{
    cli_json_bool("complete", report->complete);
    cli_json_integer("layers_total", report->layers_total);
    cli_json_integer("layers_ok", report->layers_ok);
    cli_json_text("channel_estimate", report->channel_estimate);
    cli_json_number("expected_psnr", report->expected_psnr);
}

void cli_json_damage(const jscc_file *file)
{
    cli_json_open("damage", '[');
    for (size_t i = 0; jscc_file_damage(file, i) != NULL; i++) {
        cli_json_text(NULL, jscc_file_damage(file, i));
    }
    cli_json_close(']');
}

double cli_rate_of(const jscc_info *info)
{
    return (double)info->air_bits / (double)source_pixel_count(info->picture);
}
