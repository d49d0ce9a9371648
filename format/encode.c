/* Pixels and settings to a file in memory. */
#include "codec/base/memory.h"
#include "format/air/budget.h"
#include "format/error.h"
#include "format/file.h"
#include "format/number.h"
#include "format/picture.h"
#include "format/settings.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

enum { DEFAULT_QUALITY = 75 };
#define DEFAULT_WORST_SHARE 0.6

static codec_channel default_worst(codec_channel channel)
{
    /* The floor stands a little high, as the channel that comes back is rounded. */
    const double least = CHANNEL_MIN_CAPACITY * 1.1;
    const double capacity = codec_channel_capacity(channel);
    if (capacity <= least * 1.1) {
        return channel;
    }
    return codec_channel_with_capacity(channel.kind, fmax(DEFAULT_WORST_SHARE * capacity, least));
}

static jscc_status plan_worst(const jscc_settings *settings, codec_plan *plan, jscc_error *error)
{
    if (settings->worst_option == WORST_GIVEN) {
        plan->worst = settings->worst;
    } else if (settings->worst_option == WORST_SAME || settings->profile == PROFILE_FRESIA_CAIRE) {
        plan->worst = settings->channel;
    } else {
        plan->worst = default_worst(settings->channel);
    }
    if (codec_channel_capacity(plan->worst) > codec_channel_capacity(plan->channel)) {
        char worst[CHANNEL_SPEC_SIZE];
        char channel[CHANNEL_SPEC_SIZE];
        channel_spec_print(plan->worst, worst);
        channel_spec_print(plan->channel, channel);
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                           "worst (%s) must not be a better channel than channel (%s)", worst,
                           channel);
    }
    return JSCC_OK;
}

static double pixel_count(const jscc_picture *picture)
{
    return (double)picture->width * picture->height;
}

static void plan_size(const jscc_picture *picture, const jscc_settings *settings, codec_plan *plan)
{
    static const codec_target targets[] = {
        [SIZE_UNSET] = TARGET_QUALITY,    [SIZE_QUALITY] = TARGET_QUALITY,
        [SIZE_RATE] = TARGET_PAYLOAD,     [SIZE_BYTES] = TARGET_PAYLOAD,
        [SIZE_PSNR] = TARGET_PSNR,        [SIZE_STEP] = TARGET_STEP,
        [SIZE_LOSSLESS] = TARGET_LOSSLESS};
    plan->target = targets[settings->size_option];
    plan->target_value =
        settings->size_option == SIZE_UNSET ? DEFAULT_QUALITY : settings->size_value;
    if (plan->target == TARGET_PAYLOAD) {
        const double unit = settings->size_option == SIZE_RATE ? pixel_count(picture) : 8;
        const uint64_t cap = (uint64_t)(settings->size_value * unit);
        plan->target_value = (double)air_payload(cap, plan->packet_size, plan->worst);
    }
}

static jscc_status refuse_budget(const jscc_picture *picture, const jscc_settings *settings,
                                 uint64_t smallest_bits, jscc_error *error)
{
    const uint64_t bytes = (smallest_bits + 7) / 8;
    /* Three digits, rounded up with room for the rounding of the product with the pixel count. */
    int64_t rate = (int64_t)((double)bytes * 8 * NUMBER_MILLION / pixel_count(picture)) + 1;
    int64_t unit = 1;
    while (rate / unit >= 1000) {
        unit *= 10;
    }
    rate = (rate + unit - 1) / unit * unit;
    char text[NUMBER_SIZE];
    number_print_millionths(rate, text);
    return FORMAT_FAIL(error, JSCC_ERROR_BUDGET,
                       "no picture fits this %s: the smallest that would do is size %" PRIu64
                       " (bytes), or rate %s (bits per pixel)",
                       settings->size_option == SIZE_RATE ? "rate" : "size", bytes, text);
}

static jscc_status pack_attachment(const jscc_picture *picture, buffer *attachment,
                                   jscc_error *error)
{
    /* The header's own facts need the other half. */
    const size_t room = CODEC_MAX_HEADER_BYTES / 2;
    for (size_t i = 0; i < metadata_count(picture); i++) {
        metadata_pack(jscc_picture_metadata(picture, i), attachment);
    }
    if (attachment->failed) {
        return FORMAT_FAIL_MEMORY(error);
    }
    if (attachment->size > room) {
        return FORMAT_FAIL(error, JSCC_ERROR_LIMIT,
                           "air-metadata sends at most %zu bytes, and the picture has %zu", room,
                           attachment->size);
    }
    return JSCC_OK;
}

static jscc_status add_original(jscc_file *file, const codec_words *codewords, jscc_error *error)
{
    codec_span *spans = codec_alloc(codewords->count, sizeof *spans);
    if (spans == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    for (uint32_t word = 0; word < codewords->count; word++) {
        const codec_bits *bits = &codewords->words[word];
        spans[word] = (codec_span){.codeword = word, .count = bits->count, .hard = bits->bytes};
    }
    const reception sent = {.spans = spans, .span_count = codewords->count, .is_original = true};
    const jscc_status status = file_add_reception(file, &sent, error);
    free(spans);
    return status;
}

static jscc_status run_plan(const jscc_picture *picture, const codec_plan *plan,
                            const jscc_settings *settings, jscc_file **file, jscc_error *error)
{
    const codec_picture pixels = {picture_format(picture), picture->samples};
    codec_encoded encoded = {0};
    codec_error cause = {""};
    const codec_status result = codec_encode(&pixels, plan, &settings->runtime, &encoded, &cause);
    if (result == CODEC_BUDGET_TOO_SMALL) {
        const uint64_t bits = air_bits(encoded.smallest_payload, plan->packet_size, plan->worst);
        return refuse_budget(picture, settings, bits, error);
    }
    if (result != CODEC_OK) {
        return error_from_codec(result == CODEC_BAD_HEADER ? CODEC_BAD_ARGUMENT : result, &cause,
                                error);
    }
    jscc_status status = file_from_header(&encoded.header, settings, file, error);
    if (status == JSCC_OK) {
        status = add_original(*file, &encoded.codewords, error);
    }
    if (status == JSCC_OK) {
        status = metadata_copy((*file)->shape, picture, error);
    }
    codec_header_release(&encoded.header);
    codec_words_release(&encoded.codewords);
    return status;
}

jscc_status jscc_encode(const jscc_picture *picture, const jscc_settings *settings,
                        jscc_file **file, jscc_error *error)
{
    *file = NULL;
    if (picture == NULL || picture->samples == NULL) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "the picture has no samples");
    }
    settings = settings_or_defaults(settings);
    codec_plan plan = {.profile = settings->profile,
                       .channel = settings->channel,
                       .packet_size = settings->packet_size,
                       .overhead = settings->overhead,
                       .verify = !settings->no_verify};
    buffer attachment = {0};
    jscc_status status = plan_worst(settings, &plan, error);
    if (status == JSCC_OK) {
        status = metadata_check_limit(picture, 0, settings, error);
    }
    if (status == JSCC_OK && settings->air_metadata) {
        status = pack_attachment(picture, &attachment, error);
    }
    if (status == JSCC_OK) {
        plan.attachment = attachment.bytes;
        plan.attachment_size = (uint32_t)attachment.size;
        plan_size(picture, settings, &plan);
        status = run_plan(picture, &plan, settings, file, error);
    }
    buffer_release(&attachment);
    if (status != JSCC_OK) {
        jscc_file_free(*file);
        *file = NULL;
    }
    return status;
}
