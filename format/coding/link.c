#include "format/coding/link.h"

#include "codec/base/error.h"
#include "codec/profiles/profiles.h"
#include "format/base/channel_spec.h"
#include "radio/framing/budget.h"
#include "radio/framing/voice.h"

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

jscc_status link_plan(const jscc_settings *settings, codec_plan *plan, jscc_error *error)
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

/* Cells have no framing among them. */
uint64_t link_air_bits(const jscc_settings *settings, const codec_plan *plan, uint64_t payload)
{
    if (counts_voice_units(settings, plan)) {
        return voice_units_for(payload) * AIR_VOICE_UNIT;
    }
    return plan->residual.share != 0 ? payload : air_bits(payload, plan->packet_size, plan->worst);
}

uint64_t link_payload(const jscc_settings *settings, const codec_plan *plan, uint64_t air_bits)
{
    if (counts_voice_units(settings, plan)) {
        const uint64_t units = air_bits / AIR_VOICE_UNIT;
        return units >= voice_units_for(0) ? units * AIR_VOICE_UNIT : 0;
    }
    return plan->residual.share != 0 ? air_bits
                                     : air_payload(air_bits, plan->packet_size, plan->worst);
}
