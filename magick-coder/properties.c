/* The jscc: values that `identify -verbose` shows. */
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "magick-coder/coder.h"

CODEC_PRINTF(3, 4) static void set(const coder_job *job, const char *name, const char *format, ...)
{
    /* A station's notes reach the terminal, so control characters become spaces. */
    static const text_escapes blanks = {.specials = "", .bad_byte = " "};
    char key[64], text[MagickPathExtent];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    SCOPED_BUFFER value = {0};
    text_escape(&value, text, &blanks);
    if (value.failed || value.size == 0) {
        return;
    }
    snprintf(key, sizeof key, CODER_PREFIX "%s", name);
    /* Writers copy an image's properties into their files, but not its artifacts. */
    if (strncmp(name, "capture-", strlen("capture-")) == 0) {
        SetImageArtifact(job->image, key, (const char *)value.bytes);
    } else {
        MAGICK_CALL(SetImageProperty, job->exception, job->image, key, (const char *)value.bytes);
    }
}

static void set_psnr(const coder_job *job, const char *name, double psnr)
{
    char text[32] = "exact";
    if (!isinf(psnr)) {
        FormatLocaleString(text, sizeof text, "%.2f", psnr);
    }
    set(job, name, "%s", text);
}

static void describe_reception(const coder_job *job, const jscc_capture *capture, size_t number)
{
    const char *const fields[][2] = {{"time", capture->time},
                                     {"station", capture->station},
                                     {"frequency", capture->frequency},
                                     {"note", capture->note},
                                     {"source", capture->source}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        char name[48];
        snprintf(name, sizeof name, "capture-%zu-%s", number, fields[i][0]);
        set(job, name, "%s", fields[i][1]);
    }
}

void coder_describe_file(const coder_job *job, const jscc_file *file)
{
    const jscc_info *info = jscc_file_info(file);
    set(job, "profile", "%s", info->profile);
    set(job, "identity", "%s", info->identity);
    set(job, "components", "%u", info->picture->components);
    set(job, "channel", "%s", info->channel);
    set(job, "worst", "%s", info->worst);
    set(job, "lossless", "%s", info->is_lossless ? "true" : "false");
    if (info->is_lossless) {
        SetImageArtifact(job->image, CODER_WAS_LOSSLESS, "true");
    }
    if (info->packet_size != 0) {
        set(job, "packet-size", "%u", info->packet_size);
    }
    set(job, "air-bits", "%llu", (unsigned long long)info->air_bits);
    set(job, "layers-total", "%zu", info->layer_count);
    set(job, "layers-short", "%zu", jscc_file_short_layers(file));
    set_psnr(job, "full-psnr", info->psnr);
    const jscc_metadata *range = jscc_picture_find_metadata(info->picture, "sample-range");
    if (range != NULL) {
        set(job, "sample-range", "%s", (const char *)range->bytes);
    }
    SCOPED_BUFFER stations = {0};
    provenance_list_stations(file, &stations);
    set(job, "sender", "%s", info->sender);
    set(job, "station", "%s", stations.failed ? "" : (const char *)stations.bytes);
    set(job, "time", "%s", jscc_file_first_heard(file, NULL));
    for (size_t i = 0; i < info->capture_count; i++) {
        describe_reception(job, jscc_file_capture(file, i), i + 1);
    }
}

void coder_describe_decode(const coder_job *job, const jscc_report *report)
{
    set(job, "complete", "%s", report->complete ? "true" : "false");
    set(job, "restored", "%s", report->restored ? "true" : "false");
    set(job, "layers-ok", "%zu", report->layers_ok);
    set(job, "channel-estimate", "%s", report->channel_estimate);
    set_psnr(job, "expected-psnr", report->expected_psnr);
}
