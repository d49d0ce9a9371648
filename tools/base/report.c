#include "tools/base/report.h"

#include "imageio/source/samples.h"

#include <math.h>

cli_phrase cli_describe_decode(const jscc_report *report)
{
    const double psnr = report->expected_psnr;
    return cli_format("%zu of %zu layers decoded, %s, channel %s", report->layers_ok,
                      report->layers_total,
                      cli_format(isfinite(psnr) ? "about %.1f dB" : "exact", psnr).text,
                      report->channel_estimate);
}

cli_phrase cli_describe_need(const jscc_report *report)
{
    if (report->seconds_needed > 0) {
        return cli_format("needs about %.0f s more of sound", report->seconds_needed);
    }
    if (report->packets_needed > 0) {
        return cli_format("needs about %.0f more packet%s", report->packets_needed,
                          report->packets_needed > 1 ? "s" : "");
    }
    return cli_format("needs a top-up of about %.0f%%", ceil(100 * report->share_needed));
}

cli_phrase cli_describe_outlook(const jscc_report *report)
{
    cli_phrase phrase = cli_describe_decode(report);
    if (report->share_needed > 0) {
        cli_append(&phrase, "; it %s", cli_describe_need(report).text);
    }
    return phrase;
}

cli_phrase cli_describe_ids(const jscc_file *file)
{
    const size_t count = jscc_file_info(file)->id_count;
    const char *lead = count > 1 ? "ids" : "id";
    cli_phrase phrase = {""};
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count &&
               jscc_file_id(file, last + 1)->id == jscc_file_id(file, last)->id + 1) {
            last++;
        }
        cli_append(&phrase, "%s %u", first == 0 ? lead : ",", jscc_file_id(file, first)->id);
        if (last > first) {
            cli_append(&phrase, " to %u", jscc_file_id(file, last)->id);
        }
    }
    return phrase;
}

cli_phrase cli_describe_damage(const jscc_file *file)
{
    size_t count = 0;
    while (jscc_file_damage(file, count) != NULL) {
        count++;
    }
    const char *first = count > 0 ? jscc_file_damage(file, 0) : "";
    return cli_format(count > 1 ? "%s (and %zu more)" : "%s", first, count - 1);
}

void cli_json_caption(const jscc_info *info)
{
    cli_json_known_text("sender", info->sender);
    cli_json_known_text("taken", info->taken);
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
    return cli_format("SNR %.1f dB, tuning error %+ld Hz", snr, lround(tuning_error));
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
    cli_json_number("packets_needed", report->packets_needed);
    cli_json_number("share_needed", report->share_needed);
    cli_json_number("seconds_needed", report->seconds_needed);
}

void cli_json_ids(const jscc_file *file)
{
    cli_json_open("ids", '[');
    for (size_t i = 0; jscc_file_id(file, i) != NULL; i++) {
        cli_json_integer(NULL, jscc_file_id(file, i)->id);
    }
    cli_json_close(']');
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
