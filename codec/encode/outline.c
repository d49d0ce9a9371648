#include "codec/encode/outline.h"

#include "codec/base/maths.h"
#include "codec/profiles/profiles.h"
#include "codec/transform/statistics.h"
#include "codec/transform/subbands.h"

enum {
    /* Levels are added until the low band is no larger than this. */
    LOW_BAND_SIDE = 16,
    /* The integer wavelet's coefficients grow with each level, and floats must hold them exactly.
     */
    MAX_REVERSIBLE_LEVELS = 6
};

static jscc_status check_plan(const codec_plan *plan, jscc_error *error)
{
    if (!codec_channel_is_valid(plan->channel) || !codec_channel_is_valid(plan->worst) ||
        codec_channel_capacity(plan->channel) < CHANNEL_MIN_CAPACITY ||
        codec_channel_capacity(plan->worst) < CHANNEL_MIN_CAPACITY) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "a channel has to carry at least %g bits for each bit sent",
                         CHANNEL_MIN_CAPACITY);
    }
    if (codec_channel_capacity(plan->worst) > codec_channel_capacity(plan->channel)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "the worst channel is better than the design channel");
    }
    const double least =
        plan->target == TARGET_QUALITY ? 1 : (plan->target == TARGET_STEP ? header_step_of(0) : 0);
    const double most = plan->target == TARGET_QUALITY
                            ? 100
                            : (plan->target == TARGET_STEP ? header_step_of(MAX_STEP_CODE) : 1e18);
    if (!(plan->target_value >= least && plan->target_value <= most)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "the quality, size or step is outside %g to %g", least, most);
    }
    if (!(plan->overhead >= 0 && plan->overhead <= 1000)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "the overhead is outside 0 to 1000");
    }
    return JSCC_OK;
}

static uint32_t count_levels(const codec_header *outline)
{
    const uint32_t side = maths_max(outline->format.width, outline->format.height);
    const uint32_t most = outline->reversible ? MAX_REVERSIBLE_LEVELS : CODEC_MAX_LEVELS;
    uint32_t levels = 1;
    while (levels < most && subbands_low_side(side, levels) > LOW_BAND_SIDE) {
        levels++;
    }
    return levels;
}

jscc_status outline_header(const codec_context *codec, const codec_picture *picture,
                           const codec_plan *plan, codec_header *outline, double *contrast)
{
    const codec_profile_info *profile = codec_profile_info_of(plan->profile);
    if (profile == NULL) {
        return JSCC_FAIL(codec->error, JSCC_ERROR_ARGUMENT, "the profile is unknown");
    }
    *outline = (codec_header){.version = maths_max(profile->first_version, plan->least_version),
                              .profile = plan->profile,
                              .format = picture->format,
                              .reversible = plan->target == TARGET_LOSSLESS,
                              .step_code = STEP_CODE_OF_ONE,
                              .channel = plan->channel,
                              .worst = plan->worst,
                              .packet_size = plan->packet_size,
                              .residual = plan->residual,
                              .header_expansion = MIN_HEADER_EXPANSION,
                              .attachment_size = plan->attachment_size,
                              .attachment = (uint8_t *)plan->attachment};
    /* Each format has brought something for a lossy picture of the default profile. */
    if (profile->doubt != NULL && !outline->reversible) {
        outline->version =
            maths_max(outline->version,
                      plan->latest_version != 0 ? plan->latest_version : CODEC_FORMAT_VERSION);
    }
    if (header_has_residual(outline)) {
        outline->version = maths_max(outline->version, CODEC_RESIDUAL_VERSION);
    }
    outline->levels = profile->levels > 0 ? profile->levels : count_levels(outline);
    if (plan->latest_version != 0 && outline->version > plan->latest_version) {
        return JSCC_FAIL(codec->error, JSCC_ERROR_ARGUMENT,
                         "the picture needs format version %u, and format-version is %u",
                         outline->version, plan->latest_version);
    }
    jscc_status status = check_plan(plan, codec->error);
    if (status == JSCC_OK) {
        status = header_validate_outline(outline, &codec->runtime->limits, codec->error);
    }
    if (status != JSCC_OK) {
        return header_blame_caller(status);
    }
    return statistics_describe(codec, picture, outline, contrast);
}
