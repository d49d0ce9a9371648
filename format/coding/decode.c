/* A file in memory to pixels and a report. */
#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/coding/attachment.h"
#include "format/coding/exif.h"
#include "format/picture/items.h"
#include "format/picture/picture.h"
#include "format/picture/roles.h"
#include "format/picture/turn.h"
#include "format/settings/settings.h"
#include "radio/framing/budget.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef struct whole_report {
    jscc_report visible;
    bool layer_ok[CODEC_MAX_LAYERS];
    char channel_estimate[CHANNEL_SPEC_SIZE];
    codec_channel channel;
} whole_report;

jscc_status file_decode(const jscc_file *file, codec_request request, const jscc_settings *settings,
                        codec_decoded *decoded, jscc_error *error)
{
    *decoded = (codec_decoded){0};
    settings = settings_or_defaults(settings);
    codec_reception *receptions = codec_alloc(file->reception_count, sizeof *receptions);
    if (receptions == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    for (size_t i = 0; i < file->reception_count; i++) {
        receptions[i].spans = file->receptions[i]->spans;
        receptions[i].is_sliced = file->receptions[i]->is_sliced;
        receptions[i].span_count = file->receptions[i]->span_count;
    }
    request.header = &file->header;
    request.receptions = receptions;
    request.reception_count = file->reception_count;
    const codec_runtime runtime = context_borrow(settings);
    const jscc_status status = codec_decode(&request, &runtime, decoded, error);
    context_return(settings, &runtime);
    free(receptions);
    return status;
}

/* In the forms that the picture was heard in, or else planned for. */
static void describe_need(const jscc_file *file, double share, jscc_report *report)
{
    const codec_header *header = &file->header;
    uint32_t packet_size = header->packet_size;
    for (size_t i = 0; i < file->info.id_count; i++) {
        packet_size = file->ids[i].packet_size != 0 ? file->ids[i].packet_size : packet_size;
    }
    bool is_sound = header->residual.channel.kind == CHANNEL_VOICE;
    for (size_t i = 0; i < file->reception_count; i++) {
        is_sound |= file->receptions[i]->is_sound;
    }
    if (packet_size == 0 && !is_sound && share > 0) {
        /* A shorter top-up of a stream could not say which picture it belongs to. */
        const air_framing stream = air_choose_framing(file->payload_bits, 0, header->worst);
        const uint64_t least = air_units((air_framing){.cell_kind = stream.cell_kind}, 0);
        share = fmax(share, (double)least / (double)air_units(stream, file->payload_bits));
    }
    const air_framing packets = {.packet_size = packet_size};
    report->share_needed = share;
    report->packets_needed =
        packet_size != 0 ? ceil(share * (double)air_units(packets, file->payload_bits)) : NAN;
    report->seconds_needed = is_sound ? ceil(share * file->info.seconds) : NAN;
}

static jscc_report *new_report(const jscc_file *file, const codec_decoded *decoded)
{
    whole_report *report = codec_alloc(1, sizeof *report);
    if (report == NULL) {
        return NULL;
    }
    memcpy(report->layer_ok, decoded->layer_ok, sizeof report->layer_ok);
    channel_spec_print(decoded->channel_estimate, report->channel_estimate);
    report->channel = decoded->channel_estimate;
    report->visible = (jscc_report){.complete = decoded->layers_ok == decoded->layers_tried,
                                    .layers_total = decoded->layers_tried,
                                    .layers_ok = decoded->layers_ok,
                                    .layer_ok = report->layer_ok,
                                    .channel_estimate = report->channel_estimate,
                                    .expected_psnr = decoded->expected_psnr,
                                    .restored = decoded->is_restored,
                                    .share_heard = decoded->share_heard,
                                    .noise = channel_to_public(decoded->noise)};
    describe_need(file, decoded->share_needed, &report->visible);
    return &report->visible;
}

void jscc_report_free(jscc_report *report)
{
    free(report);
}

jscc_channel jscc_report_channel(const jscc_report *report)
{
    return channel_to_public(((const whole_report *)report)->channel);
}

static uint32_t halvings_of(const jscc_file *file, const jscc_settings *settings)
{
    return maths_min(settings_or_defaults(settings)->reduce, file->header.levels);
}

static unsigned roles_made_false(const jscc_file *file, const codec_decoded *decoded)
{
    const codec_format *format = &decoded->picture.format;
    if (format->width != file->shape->width || format->height != file->shape->height) {
        return ROLE_PLACE | ROLE_SUMMARY;
    }
    return isfinite(decoded->expected_psnr) ? ROLE_SUMMARY : ROLE_OTHER;
}

static codec_restoring restoring_of(const jscc_settings *settings)
{
    if (!settings->restore) {
        return RESTORE_NEVER;
    }
    return settings->is_restore_given ? RESTORE_ALWAYS : RESTORE_AS_MEANT;
}

/* Moves the samples into `target`, or else into new memory. */
static jscc_status turn_upright(codec_picture *pixels, uint32_t turn, const codec_picture *target,
                                jscc_error *error)
{
    codec_picture upright = {.format = turn_format(pixels->format, turn)};
    if (target != NULL) {
        upright = *target;
    } else {
        upright.samples =
            codec_alloc(picture_sample_count(&upright.format), upright.format.depth <= 8 ? 1 : 2);
    }
    if (upright.samples == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    turn_samples(pixels, turn, &upright);
    free(pixels->samples);
    *pixels = upright;
    return JSCC_OK;
}

static jscc_status add_metadata(jscc_picture *picture, const jscc_file *file,
                                const codec_decoded *decoded, jscc_error *error)
{
    jscc_status status = metadata_copy(picture, file->shape, error);
    if (status == JSCC_OK) {
        status = metadata_rescale(picture, file->shape, error);
    }
    if (status == JSCC_OK) {
        status = roles_remove(picture, roles_made_false(file, decoded), error);
    }
    if (status == JSCC_OK) {
        status = jscc_picture_set_metadata(picture, ITEM_TURN, NULL, 0, error);
    }
    return status == JSCC_OK ? exif_add_caption(picture, &file->caption, error) : status;
}

/* Into `target`, or to a new `picture`, or neither. Any of the three pointers may be NULL. */
static jscc_status decode(const jscc_file *file, const jscc_settings *settings,
                          const codec_picture *target, jscc_picture **picture, jscc_report **report,
                          jscc_error *error)
{
    const codec_request request = {.hard_reconstruction = settings_or_defaults(settings)->hard,
                                   .restoring = restoring_of(settings_or_defaults(settings)),
                                   .reduce = settings_or_defaults(settings)->reduce,
                                   .target = file->turn == TURN_NONE ? target : NULL,
                                   .skip_picture = picture == NULL && target == NULL};
    codec_decoded decoded;
    jscc_status status = file_decode(file, request, settings, &decoded, error);
    if (status == JSCC_OK) {
        status = attachment_restore(file, halvings_of(file, settings), &decoded, error);
    }
    if (status == JSCC_OK && !request.skip_picture && file->turn != TURN_NONE) {
        status = turn_upright(&decoded.picture, file->turn, target, error);
    }
    jscc_picture *pixels = NULL;
    if (status == JSCC_OK && picture != NULL) {
        pixels = picture_adopt(&decoded.picture.format, decoded.picture.samples);
        status =
            pixels != NULL ? add_metadata(pixels, file, &decoded, error) : JSCC_FAIL_MEMORY(error);
    } else if (status != JSCC_OK && request.target == NULL) {
        free(decoded.picture.samples);
    }
    if (report != NULL) {
        *report = status == JSCC_OK ? new_report(file, &decoded) : NULL;
        status = status == JSCC_OK && *report == NULL ? JSCC_FAIL_MEMORY(error) : status;
    }
    if (status != JSCC_OK) {
        jscc_picture_free(pixels);
    }
    if (picture != NULL) {
        *picture = status == JSCC_OK ? pixels : NULL;
    }
    return status;
}

jscc_status jscc_decode(const jscc_file *file, const jscc_settings *settings,
                        jscc_picture **picture, jscc_report **report, jscc_error *error)
{
    return decode(file, settings, NULL, picture, report, error);
}

jscc_picture jscc_decoded_shape(const jscc_file *file, const jscc_settings *settings)
{
    const uint32_t halvings = halvings_of(file, settings);
    jscc_picture shape = *file->shape;
    shape.width = maths_divide_up(shape.width, 1U << halvings);
    shape.height = maths_divide_up(shape.height, 1U << halvings);
    return shape;
}

jscc_status jscc_decode_into(const jscc_file *file, const jscc_settings *settings,
                             const jscc_picture *target, jscc_report **report, jscc_error *error)
{
    if (report != NULL) {
        *report = NULL;
    }
    codec_picture pixels;
    const jscc_status status = picture_pixels(target, &pixels, error);
    if (status != JSCC_OK) {
        return status;
    }
    const jscc_picture shape = jscc_decoded_shape(file, settings);
    if (target->width != shape.width || target->height != shape.height ||
        target->components != shape.components || target->depth != shape.depth) {
        return JSCC_FAIL(
            error, JSCC_ERROR_ARGUMENT,
            "the target is %ux%u with %u x %u bits, and the picture %ux%u with %u x %u bits",
            target->width, target->height, target->components, target->depth, shape.width,
            shape.height, shape.components, shape.depth);
    }
    return decode(file, settings, &pixels, NULL, report, error);
}
