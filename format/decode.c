/* A file in memory to pixels and a report. */
#include "codec/base/memory.h"
#include "format/error.h"
#include "format/file.h"
#include "format/picture.h"
#include "format/settings.h"

#include <stdlib.h>
#include <string.h>

typedef struct whole_report {
    jscc_report visible;
    bool layer_ok[CODEC_MAX_LAYERS];
    char channel_estimate[CHANNEL_SPEC_SIZE];
} whole_report;

jscc_status file_decode(const jscc_file *file, codec_request request, const jscc_settings *settings,
                        codec_decoded *decoded, jscc_error *error)
{
    *decoded = (codec_decoded){0};
    const codec_runtime *runtime = &settings_or_defaults(settings)->runtime;
    codec_error cause = {""};
    /* The limits may be tighter than those that the file was read under. */
    codec_status status = codec_header_validate(&file->header, &runtime->limits, &cause);
    if (status != CODEC_OK) {
        return error_from_codec(status, &cause, error);
    }
    codec_reception *receptions = codec_alloc(file->reception_count, sizeof *receptions);
    if (receptions == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < file->reception_count; i++) {
        receptions[i].spans = file->receptions[i]->spans;
        receptions[i].span_count = file->receptions[i]->span_count;
    }
    request.header = &file->header;
    request.receptions = receptions;
    request.reception_count = file->reception_count;
    status = codec_decode(&request, runtime, decoded, &cause);
    free(receptions);
    return error_from_codec(status, &cause, error);
}

static jscc_report *new_report(const codec_decoded *decoded)
{
    whole_report *report = codec_alloc(1, sizeof *report);
    if (report == NULL) {
        return NULL;
    }
    memcpy(report->layer_ok, decoded->layer_ok, sizeof report->layer_ok);
    channel_spec_print(decoded->channel_estimate, report->channel_estimate);
    report->visible = (jscc_report){.complete = decoded->layers_ok == decoded->layers_tried,
                                    .layers_total = decoded->layers_tried,
                                    .layers_ok = decoded->layers_ok,
                                    .layer_ok = report->layer_ok,
                                    .channel_estimate = report->channel_estimate,
                                    .expected_psnr = decoded->expected_psnr};
    return &report->visible;
}

void jscc_report_free(jscc_report *report)
{
    free(report);
}

jscc_status jscc_decode(const jscc_file *file, const jscc_settings *settings,
                        jscc_picture **picture, jscc_report **report, jscc_error *error)
{
    settings = settings_or_defaults(settings);
    const codec_request request = {.hard_reconstruction = settings->hard,
                                   .reduce = settings->reduce,
                                   .skip_picture = picture == NULL};
    jscc_picture *pixels = NULL;
    jscc_report *summary = NULL;
    codec_decoded decoded;
    jscc_status status = file_decode(file, request, settings, &decoded, error);
    if (status == JSCC_OK) {
        pixels = picture_adopt(&decoded.picture.format, decoded.picture.samples);
        summary = new_report(&decoded);
        status = pixels != NULL && summary != NULL ? JSCC_OK : FORMAT_FAIL_MEMORY(error);
    }
    if (status == JSCC_OK && picture != NULL) {
        status = metadata_copy(pixels, file->shape, error);
    }
    if (status != JSCC_OK || picture == NULL) {
        jscc_picture_free(pixels);
        pixels = NULL;
    }
    if (status != JSCC_OK || report == NULL) {
        jscc_report_free(summary);
        summary = NULL;
    }
    if (picture != NULL) {
        *picture = pixels;
    }
    if (report != NULL) {
        *report = summary;
    }
    return status;
}
