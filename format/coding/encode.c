/* Pixels and settings to a file in memory. */
#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "codec/profiles/profiles.h"
#include "format/base/channel_spec.h"
#include "format/base/number.h"
#include "format/base/scoped.h"
#include "format/coding/attachment.h"
#include "format/file/file.h"
#include "format/picture/picture.h"
#include "format/settings/settings.h"
#include "radio/framing/budget.h"
#include "radio/framing/voice.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_voice(const jscc_settings *settings)
{
    return settings_channel(settings).kind == CHANNEL_VOICE;
}

static jscc_status check_worst(codec_channel channel, codec_channel worst, bool has_cells,
                               jscc_error *error)
{
    char worst_text[CHANNEL_SPEC_SIZE];
    char channel_text[CHANNEL_SPEC_SIZE];
    channel_spec_print(worst, worst_text);
    channel_spec_print(channel, channel_text);
    if (worst.kind != channel.kind && (has_cells || worst.kind == CHANNEL_VOICE)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "worst (%s) must be of the same kind as channel (%s)", worst_text,
                         channel_text);
    }
    if (has_cells ? worst.value > channel.value
                  : codec_channel_capacity(worst) > codec_channel_capacity(channel)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "worst (%s) must not be a better channel than channel (%s)", worst_text,
                         channel_text);
    }
    return JSCC_OK;
}

static bool can_have_residual(const jscc_settings *settings)
{
    return codec_profile_info_of(settings->profile)->model->indices != NULL &&
           !settings->is_light && settings_target(settings) != SIZE_LOSSLESS;
}

static jscc_status check_cells(const jscc_settings *settings, jscc_error *error)
{
    if (settings->residual > 0 && !can_have_residual(settings)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "residual needs a lossy picture, the default profile and full effort");
    }
    if (!is_voice(settings) && settings_channel(settings).kind != CHANNEL_AWGN) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "residual needs a channel voice:DB or awgn:DB");
    }
    const char *what = is_voice(settings) ? "a voice channel" : "residual";
    if (settings->packet_size != 0) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s does not go with packet-size", what);
    }
    return settings_allow_version(settings, VOICE_VERSION, what, error);
}

static void plan_cells(const jscc_settings *settings, codec_plan *plan)
{
    const codec_channel planned = plan->channel;
    const double wanted = settings->is_residual_given ? settings->residual : VOICE_RESIDUAL_SHARE;
    const uint32_t share = (uint32_t)(wanted * RESIDUAL_WHOLE_SHARE + 0.5);
    if (share > 0 && can_have_residual(settings)) {
        plan->residual = (codec_residual){.share = share, .channel = planned, .worst = plan->worst};
    }
    const double power = (double)plan->residual.share / RESIDUAL_WHOLE_SHARE;
    plan->channel = voice_bit_channel(planned, planned, power);
    plan->worst = voice_bit_channel(planned, plan->worst, power);
}

/* Fills in the plan's channels, packet size and residual, or refuses settings that contradict each
 * other. */
static jscc_status link_plan(const jscc_settings *settings, codec_plan *plan, jscc_error *error)
{
    plan->channel = settings_channel(settings);
    plan->worst = settings_worst(settings);
    plan->packet_size = settings->packet_size;
    plan->packet_bits = air_packet_bits(settings->packet_size);
    if (settings->sizes[SIZE_SECONDS] != 0 && !is_voice(settings)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "seconds needs a channel voice:DB");
    }
    const bool has_cells = is_voice(settings) || settings->residual > 0;
    jscc_status status = has_cells ? check_cells(settings, error) : JSCC_OK;
    if (status == JSCC_OK) {
        status = check_worst(plan->channel, plan->worst, has_cells, error);
    }
    if (status == JSCC_OK && has_cells) {
        plan_cells(settings, plan);
    }
    return status;
}

/* Without a residual, a size in bits or bytes also has to hold for a stream. */
static bool counts_voice_units(const jscc_settings *settings, const codec_plan *plan)
{
    return plan->residual.channel.kind == CHANNEL_VOICE || settings->sizes[SIZE_SECONDS] != 0;
}

/* These two convert between the bits of all codewords and the bits on the air. Cells have no
 * framing among them. */
static uint64_t link_air_bits(const jscc_settings *settings, const codec_plan *plan,
                              uint64_t payload)
{
    if (counts_voice_units(settings, plan)) {
        return voice_units_for(payload) * AIR_VOICE_UNIT;
    }
    return plan->residual.share != 0 ? payload : air_bits(payload, plan->packet_size, plan->worst);
}

static uint64_t link_payload(const jscc_settings *settings, const codec_plan *plan,
                             uint64_t air_bits)
{
    if (counts_voice_units(settings, plan)) {
        const uint64_t units = air_bits / AIR_VOICE_UNIT;
        return units >= voice_units_for(0) ? units * AIR_VOICE_UNIT : 0;
    }
    return plan->residual.share != 0 ? air_bits
                                     : air_payload(air_bits, plan->packet_size, plan->worst);
}

static jscc_status check_and_plan(const jscc_settings *settings, codec_plan *plan,
                                  jscc_error *error)
{
    const codec_profile_info *profile = codec_profile_info_of(settings->profile);
    if (settings_target(settings) != SIZE_UNSET && settings_budget(settings) != SIZE_UNSET &&
        !codec_can_cap(settings->profile)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s and %s both set the size: give at most one in the %s profile",
                         settings_size_name(settings_target(settings)),
                         settings_size_name(settings_budget(settings)), profile->name);
    }
    if (settings_target(settings) == SIZE_LOSSLESS && settings->fit.width != 0) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "lossless keeps every sample, so it does not go with fit");
    }
    return link_plan(settings, plan, error);
}

jscc_status jscc_settings_check(const jscc_settings *settings, jscc_error *error)
{
    codec_plan plan = {0};
    return check_and_plan(settings_or_defaults(settings), &plan, error);
}

static double pixel_count(const jscc_picture *picture)
{
    return (double)picture->width * picture->height;
}

static uint64_t budget_bits(const jscc_picture *picture, size_option budget, double value)
{
    if (budget == SIZE_SECONDS) {
        return (uint64_t)voice_units_in(value) * AIR_VOICE_UNIT;
    }
    return (uint64_t)(value * (budget == SIZE_RATE ? pixel_count(picture) : 8));
}

static void plan_size(const jscc_picture *picture, const jscc_settings *settings, codec_plan *plan)
{
    static const codec_target targets[] = {[SIZE_QUALITY] = TARGET_QUALITY,
                                           [SIZE_PSNR] = TARGET_PSNR,
                                           [SIZE_STEP] = TARGET_STEP,
                                           [SIZE_LOSSLESS] = TARGET_LOSSLESS};
    const size_option target = settings_target(settings);
    const size_option budget = settings_budget(settings);
    plan->target = targets[target];
    plan->target_value = settings->sizes[target];
    if (budget == SIZE_UNSET) {
        return;
    }
    const uint64_t payload =
        link_payload(settings, plan, budget_bits(picture, budget, settings->sizes[budget]));
    if (target == SIZE_UNSET) {
        plan->target = TARGET_PAYLOAD;
        plan->target_value = (double)payload;
    } else {
        plan->has_cap = true;
        plan->payload_cap = payload;
    }
}

static jscc_status refuse_budget(const jscc_picture *picture, const jscc_settings *settings,
                                 uint64_t bytes, jscc_error *error)
{
    if (settings_budget(settings) == SIZE_SECONDS) {
        return JSCC_FAIL(error, JSCC_ERROR_BUDGET,
                         "no picture fits this time: it needs %.0f seconds, or a smaller picture",
                         ceil(voice_seconds_of(8 * bytes / AIR_VOICE_UNIT)));
    }
    /* Three digits, rounded up with room for the rounding of the product with the pixel count. */
    int64_t rate = (int64_t)((double)bytes * 8 * NUMBER_MILLION / pixel_count(picture)) + 1;
    int64_t unit = 1;
    while (rate / unit >= 1000) {
        unit *= 10;
    }
    rate = (rate + unit - 1) / unit * unit;
    const bool is_capped = settings_target(settings) != SIZE_UNSET;
    char text[NUMBER_SIZE];
    number_print_millionths(rate, text);
    return JSCC_FAIL(error, JSCC_ERROR_BUDGET,
                     "no picture fits this %s%s%s: the smallest that would do is size %" PRIu64
                     " (bytes), or rate %s (bits per pixel)",
                     settings_size_name(settings_budget(settings)), is_capped ? " at this " : "",
                     is_capped ? settings_size_name(settings_target(settings)) : "", bytes, text);
}

static jscc_status add_original(jscc_file *file, const codec_words *codewords, jscc_error *error)
{
    SCOPED codec_span *spans = codec_alloc(codewords->count, sizeof *spans);
    if (spans == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    for (uint32_t word = 0; word < codewords->count; word++) {
        const codec_bits *bits = &codewords->words[word];
        spans[word] = (codec_span){.codeword = word, .count = bits->count, .hard = bits->bytes};
    }
    const reception sent = {.spans = spans, .span_count = codewords->count, .is_original = true};
    return file_add_reception(file, &sent, error);
}

/* One call of the encoder. */
typedef struct encoding {
    const jscc_picture *picture;
    codec_picture pixels;
    jscc_file *file;
    uint64_t smallest_bytes; /* after JSCC_ERROR_BUDGET */
} encoding;

static jscc_status run_plan(encoding *job, const codec_plan *plan, const jscc_settings *settings,
                            jscc_error *error)
{
    codec_encoded encoded = {0};
    const codec_runtime runtime = context_borrow(settings);
    const jscc_status result = codec_encode(&job->pixels, plan, &runtime, &encoded, error);
    context_return(settings, &runtime);
    if (result == JSCC_ERROR_BUDGET) {
        job->smallest_bytes = (link_air_bits(settings, plan, encoded.smallest_payload) + 7) / 8;
        return refuse_budget(job->picture, settings, job->smallest_bytes, error);
    }
    if (result != JSCC_OK) {
        return result;
    }
    jscc_status status = file_from_header(&encoded.header, settings, &job->file, error);
    if (status == JSCC_OK) {
        status = add_original(job->file, &encoded.codewords, error);
    }
    if (status == JSCC_OK && encoded.cells != NULL) {
        const reception cells = {.spans = encoded.cells,
                                 .span_count = 2 * (size_t)encoded.codewords.count,
                                 .is_original = true};
        status = file_add_reception(job->file, &cells, error);
    }
    if (status == JSCC_OK) {
        status = metadata_copy(job->file->shape, job->picture, error);
    }
    codec_header_release(&encoded.header);
    codec_words_release(&encoded.codewords);
    free(encoded.cells);
    return status;
}

static jscc_status encode_as_it_is(encoding *job, const jscc_settings *settings, jscc_error *error)
{
    codec_plan plan = {.profile = settings->profile,
                       .overhead = settings->overhead,
                       .verify = !settings->no_verify,
                       .is_light = settings->is_light,
                       .latest_version =
                           settings->is_format_version_given ? settings->format_version : 0};
    attachment attached = {0};
    jscc_status status = picture_pixels(job->picture, &job->pixels, error);
    if (status == JSCC_OK) {
        status = check_and_plan(settings, &plan, error);
    }
    if (status == JSCC_OK) {
        status = metadata_check_limit(job->picture, 0, settings, error);
    }
    if (status == JSCC_OK) {
        status = attachment_make(job->picture, settings, &job->pixels, &attached, error);
    }
    if (status == JSCC_OK) {
        plan.attachment = attached.bytes.bytes;
        plan.attachment_size = (uint32_t)attached.bytes.size;
        plan.least_version = attached.least_version;
        plan_size(job->picture, settings, &plan);
        status = run_plan(job, &plan, settings, error);
    }
    attachment_release(&attached);
    return status;
}

static jscc_status encode(encoding *job, const jscc_settings *settings, jscc_error *error)
{
    SCOPED_PICTURE *small = NULL;
    const jscc_status status = jscc_picture_fit(job->picture, settings, &small, error);
    job->picture = small != NULL ? small : job->picture;
    return status == JSCC_OK ? encode_as_it_is(job, settings, error) : status;
}

jscc_status jscc_encode(const jscc_picture *picture, const jscc_settings *settings,
                        jscc_file **file, jscc_error *error)
{
    encoding job = {.picture = picture};
    const jscc_settings sized = settings_with_size(settings_or_defaults(settings));
    const jscc_status status = encode(&job, &sized, error);
    if (status != JSCC_OK) {
        jscc_file_free(job.file);
    }
    *file = status == JSCC_OK ? job.file : NULL;
    return status;
}

jscc_status jscc_smallest_size(const jscc_picture *picture, const jscc_settings *settings,
                               uint64_t *bytes, jscc_error *error)
{
    /* No picture fits one byte, and the refusal knows what would. */
    jscc_settings one_byte = *settings_or_defaults(settings);
    /* A step counts only if it stands beside a budget already. */
    if (settings_budget(&one_byte) == SIZE_UNSET) {
        memset(one_byte.sizes, 0, sizeof one_byte.sizes);
    }
    one_byte.channel = settings_channel(&one_byte);
    one_byte.sizes[SIZE_RATE] = one_byte.sizes[SIZE_SECONDS] = 0;
    one_byte.sizes[SIZE_BYTES] = 1;
    encoding job = {.picture = picture};
    const jscc_status status = encode(&job, &one_byte, error);
    assert(job.file == NULL);
    *bytes = job.smallest_bytes;
    return status == JSCC_ERROR_BUDGET ? JSCC_OK : status;
}
