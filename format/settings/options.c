/* Setting and getting each of the settings, by its name and text or by its number and type. */
#include "codec/base/error.h"
#include "codec/profiles/profiles.h"
#include "format/base/channel_spec.h"
#include "format/base/number.h"
#include "format/settings/option.h"
#include "format/settings/settings.h"
#include "radio/framing/voice.h"
#include "radio/link/instant.h"

#include <math.h>
#include <string.h>

static jscc_status check_voice(const option *which, codec_channel channel, const char *text,
                               jscc_error *error)
{
    enum { LEAST_WORST_SNR = -10 };
    const bool is_worst = which->offset == offsetof(jscc_settings, worst);
    const int least = is_worst ? LEAST_WORST_SNR : VOICE_LEAST_SNR;
    if (channel.value < least * CHANNEL_UNIT || channel.value > VOICE_MOST_SNR * CHANNEL_UNIT) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s must be from voice:%d to voice:%d to plan for, not '%.40s'",
                         which->name, least, VOICE_MOST_SNR, text);
    }
    return JSCC_OK;
}

static jscc_status store_channel(jscc_settings *settings, const option *which,
                                 codec_channel channel, const char *text, jscc_error *error)
{
    const bool is_voice = channel.kind == CHANNEL_VOICE;
    if (is_voice && check_voice(which, channel, text, error) != JSCC_OK) {
        return JSCC_ERROR_ARGUMENT;
    }
    if (!is_voice && channel_moments_of(channel).capacity < CHANNEL_LEAST_CAPACITY) {
        char least[NUMBER_SIZE];
        number_print_millionths(CHANNEL_LEAST_CAPACITY, least);
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s '%.40s' carries too little to plan for: under %s bit in each use",
                         which->name, text, least);
    }
    if (which->offset == offsetof(jscc_settings, worst)) {
        settings->worst = channel;
        settings->worst_option = WORST_GIVEN;
    } else {
        settings->channel = channel;
        settings->is_channel_given = true;
        settings->has_range = false;
    }
    return JSCC_OK;
}

static jscc_status parse_range(jscc_settings *settings, const option *which, const char *text,
                               jscc_error *error)
{
    codec_channel best;
    codec_channel worst;
    jscc_status status = channel_spec_parse_range(text, &best, &worst, error);
    if (status == JSCC_OK) {
        status = store_channel(settings, which, worst, text, error);
    }
    if (status == JSCC_OK) {
        settings->channel = codec_channel_for_range(best, worst);
        settings->has_range = true;
        settings->range_worst = worst;
    }
    return status;
}

static jscc_status parse_channel(void *settings, const option *which, const char *text,
                                 jscc_error *error)
{
    if (channel_spec_is_range(text)) {
        return parse_range(settings, which, text, error);
    }
    codec_channel channel;
    const jscc_status status = channel_spec_parse(text, &channel, error);
    return status == JSCC_OK ? store_channel(settings, which, channel, text, error) : status;
}

static jscc_status parse_worst(void *settings, const option *which, const char *text,
                               jscc_error *error)
{
    if (strcmp(text, "same") == 0) {
        ((jscc_settings *)settings)->worst_option = WORST_SAME;
        return JSCC_OK;
    }
    codec_channel channel;
    jscc_error cause;
    if (channel_spec_parse(text, &channel, &cause) != JSCC_OK) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "worst: %s", cause.message);
    }
    return store_channel(settings, which, channel, text, error);
}

static jscc_status parse_profile(void *settings, const option *which, const char *text,
                                 jscc_error *error)
{
    for (codec_profile profile = 0; codec_profile_info_of(profile) != NULL; profile++) {
        if (strcmp(text, codec_profile_info_of(profile)->name) == 0) {
            ((jscc_settings *)settings)->profile = profile;
            return JSCC_OK;
        }
    }
    return option_refuse(which, "default or fresia-caire", text, error);
}

static jscc_status parse_sender(void *settings, const option *which, const char *text,
                                jscc_error *error)
{
    if (!caption_is_name(text, strlen(text))) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s must be 1 to %d letters, digits and signs of ASCII, not '%.40s'",
                         which->name, CAPTION_MAX_NAME, text);
    }
    memcpy(((jscc_settings *)settings)->caption.sender, text, strlen(text) + 1);
    return JSCC_OK;
}

static jscc_status parse_taken(void *settings, const option *which, const char *text,
                               jscc_error *error)
{
    const instant seconds = instant_parse(text) / 1000;
    if (seconds <= 0 || seconds > UINT32_MAX) {
        return option_refuse(which, "a time like 2024-05-06T07:08:09Z, from 1971 to 2105", text,
                             error);
    }
    ((jscc_settings *)settings)->caption.taken = (uint32_t)seconds;
    return JSCC_OK;
}

/* Reads up to three numbers between commas, and gives their count; 0 for any other text. */
static size_t parse_triple(const char *text, double values[3])
{
    for (size_t count = 0; count < 3; text++) {
        text = number_read(text + strspn(text, " "), &values[count++]);
        if (text == NULL) {
            break;
        }
        text += strspn(text, " ");
        if (*text != ',') {
            return *text == '\0' ? count : 0;
        }
    }
    return 0;
}

static jscc_status parse_position(void *settings, const option *which, const char *text,
                                  jscc_error *error)
{
    double values[3] = {0};
    const size_t count = parse_triple(text, values);
    if (count < 2 || fabs(values[0]) > 90 || fabs(values[1]) > 180 ||
        fabs(values[2]) > CAPTION_MAX_METRES) {
        return option_refuse(
            which, "LAT,LON or LAT,LON,METRES, within 90 and 180 degrees and 8000 km", text, error);
    }
    ((jscc_settings *)settings)->caption.position =
        (caption_position){true, count == 3, (int32_t)lround(values[0] * CAPTION_DEGREE),
                           (int32_t)lround(values[1] * CAPTION_DEGREE), (int32_t)lround(values[2])};
    return JSCC_OK;
}

static jscc_status parse_fit(void *settings, const option *which, const char *text,
                             jscc_error *error)
{
    double width;
    uint64_t height;
    const char *cross = number_read(text, &width);
    if (cross == NULL || (*cross != 'x' && *cross != 'X') ||
        !number_parse_whole(cross + 1, &height) || width < 1 || width != floor(width) ||
        width > UINT32_MAX || height == 0 || height > UINT32_MAX) {
        return option_refuse(which, "a width and a height such as 320x240", text, error);
    }
    ((jscc_settings *)settings)->fit = (picture_box){(uint32_t)width, (uint32_t)height};
    return JSCC_OK;
}

#define FIELD(name) OPTION_FIELD(jscc_settings, name)
#define VERY_MANY 1e18

static const char *const efforts[] = {"full", "light", NULL};

/* In the order of jscc_setting. */
static const option options[] = {
    {"quality", OPTION_WHOLE, FIELD(sizes[SIZE_QUALITY]), .low = 1, .high = 100},
    {"rate", OPTION_REAL, FIELD(sizes[SIZE_RATE]), .low = 1e-6, .high = 1e6},
    {"size", OPTION_WHOLE, FIELD(sizes[SIZE_BYTES]), .low = 1, .high = 1e12},
    {"psnr", OPTION_REAL, FIELD(sizes[SIZE_PSNR]), .low = 1, .high = 200},
    {"step", OPTION_REAL, FIELD(sizes[SIZE_STEP]), .low = 0.01, .high = 1e6},
    {"lossless", OPTION_FLAG, FIELD(sizes[SIZE_LOSSLESS])},
    {"packet-size", OPTION_WHOLE, FIELD(packet_size), .low = 32, .high = 4096},
    {"channel", OPTION_OTHER, FIELD(channel), .parse = parse_channel},
    {"worst", OPTION_OTHER, FIELD(worst), .parse = parse_worst},
    {"profile", OPTION_OTHER, FIELD(profile), .parse = parse_profile},
    {"overhead", OPTION_REAL, FIELD(overhead), .low = 0.1, .high = 100},
    {"no-verify", OPTION_FLAG, FIELD(no_verify)},
    {"air-metadata", OPTION_FLAG, FIELD(air_metadata)},
    {"hard", OPTION_FLAG, FIELD(hard)},
    {"reduce", OPTION_WHOLE, FIELD(reduce), .high = 16},
    {"threads", OPTION_WHOLE, FIELD(runtime.threads), .high = 1024},
    {"max-pixels", OPTION_WHOLE, FIELD(runtime.limits.max_pixels), .high = VERY_MANY},
    {"max-memory", OPTION_WHOLE, FIELD(runtime.limits.max_memory), .high = VERY_MANY},
    {"max-layers", OPTION_WHOLE, FIELD(runtime.limits.max_layers), .high = UINT32_MAX},
    {"max-metadata", OPTION_WHOLE, FIELD(max_metadata), .high = VERY_MANY},
    {"max-iterations", OPTION_WHOLE, FIELD(runtime.limits.max_iterations), .high = UINT32_MAX},
    {"max-work", OPTION_WHOLE, FIELD(runtime.limits.max_work), .high = VERY_MANY},
    {"format-version", OPTION_WHOLE, FIELD(format_version), .low = 1, .high = CODEC_FORMAT_VERSION,
     .given = offsetof(jscc_settings, is_format_version_given)},
    {"effort", OPTION_WORD, FIELD(is_light), .words = efforts},
    {"sender", OPTION_OTHER, FIELD(caption.sender), .parse = parse_sender},
    {"restore", OPTION_FLAG, FIELD(restore), .given = offsetof(jscc_settings, is_restore_given)},
    {"seconds", OPTION_REAL, FIELD(sizes[SIZE_SECONDS]), .low = VOICE_LEAST_SECONDS,
     .high = VOICE_MOST_SECONDS},
    {"residual", OPTION_REAL, FIELD(residual), .high = 0.9,
     .given = offsetof(jscc_settings, is_residual_given)},
    {"taken", OPTION_OTHER, FIELD(caption.taken), .parse = parse_taken},
    {"position", OPTION_OTHER, FIELD(caption.position), .parse = parse_position},
    {"fit", OPTION_OTHER, FIELD(fit), .parse = parse_fit},
};

enum { OPTION_COUNT = sizeof options / sizeof *options };
_Static_assert(OPTION_COUNT == JSCC_SETTING_FIT + 1, "every setting has a public number");

const char *jscc_settings_name(size_t index)
{
    return index < OPTION_COUNT ? options[index].name : NULL;
}

const char *settings_size_name(size_option size)
{
    const option *which = options;
    while (which->offset != offsetof(jscc_settings, sizes) + size * sizeof(double)) {
        which++;
    }
    return which->name;
}

/* Whether a budget may stand beside a step depends on the profile, which may be set later. */
static bool exclude_each_other(size_option one, size_option other)
{
    const size_option target = size_is_budget(one) ? other : one;
    const bool is_capped_step = size_is_budget(one) != size_is_budget(other) &&
                                (target == SIZE_PSNR || target == SIZE_STEP);
    return one != other && !is_capped_step;
}

/* Takes over a copy in which one setting has changed, unless that is a size too many. */
static jscc_status adopt(jscc_settings *settings, const jscc_settings *changed, jscc_error *error)
{
    for (size_option old = SIZE_QUALITY; old < SIZE_OPTIONS; old++) {
        for (size_option now = SIZE_QUALITY; now < SIZE_OPTIONS; now++) {
            if (settings->sizes[old] != 0 && changed->sizes[now] != 0 &&
                exclude_each_other(old, now)) {
                return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                                 "%s and %s both set the size: give at most one",
                                 settings_size_name(old), settings_size_name(now));
            }
        }
    }
    *settings = *changed;
    return JSCC_OK;
}

jscc_status jscc_settings_set(jscc_settings *settings, const char *name, const char *value,
                              jscc_error *error)
{
    if (settings == NULL || name == NULL || value == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "a setting needs a name and a value");
    }
    const option *which = option_named(options, OPTION_COUNT, name);
    if (which == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "there is no setting '%.40s'", name);
    }
    jscc_settings changed = *settings;
    const jscc_status status = option_set(&changed, which, value, error);
    return status == JSCC_OK ? adopt(settings, &changed, error) : status;
}

/* By type */

typedef enum value_type { ANY_VALUE, FLAG, NUMBER, CHANNEL } value_type;

static value_type value_type_of(jscc_setting which)
{
    const option_type type = options[which].type;
    if (which == JSCC_SETTING_CHANNEL || which == JSCC_SETTING_WORST) {
        return CHANNEL;
    }
    if (type == OPTION_WHOLE || type == OPTION_REAL) {
        return NUMBER;
    }
    return type == OPTION_FLAG ? FLAG : ANY_VALUE;
}

/* Whether the setting exists, and has this type. */
static bool accepts(const jscc_settings *settings, jscc_setting which, value_type type,
                    jscc_error *error)
{
    static const char *const names[] = {
        [FLAG] = "flag", [NUMBER] = "number", [CHANNEL] = "channel"};
    if (settings == NULL) {
        error_explain(error, "the defaults cannot be changed: make settings first");
    } else if ((unsigned)which >= OPTION_COUNT) {
        error_explain(error, "there is no setting number %d", (int)which);
    } else if (type != ANY_VALUE && value_type_of(which) != type) {
        error_explain(error, "%s is not a %s", options[which].name, names[type]);
    } else {
        return true;
    }
    return false;
}

static jscc_status set_value(jscc_settings *settings, jscc_setting which, value_type type,
                             double value, jscc_error *error)
{
    if (!accepts(settings, which, type, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    jscc_settings changed = *settings;
    const jscc_status status = option_set_number(&changed, &options[which], value, NULL, error);
    return status == JSCC_OK ? adopt(settings, &changed, error) : status;
}

jscc_status jscc_settings_set_number(jscc_settings *settings, jscc_setting which, double value,
                                     jscc_error *error)
{
    return set_value(settings, which, NUMBER, value, error);
}

jscc_status jscc_settings_set_flag(jscc_settings *settings, jscc_setting which, bool value,
                                   jscc_error *error)
{
    return set_value(settings, which, FLAG, value, error);
}

jscc_status jscc_settings_set_channel(jscc_settings *settings, jscc_setting which,
                                      jscc_channel value, jscc_error *error)
{
    if (!accepts(settings, which, CHANNEL, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    codec_channel channel;
    if (!channel_from_public(value, &channel)) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s is of no known kind, or out of its kind's range", options[which].name);
    }
    char text[CHANNEL_SPEC_SIZE];
    channel_spec_print(channel, text);
    return store_channel(settings, &options[which], channel, text, error);
}

jscc_status jscc_settings_unset(jscc_settings *settings, jscc_setting which, jscc_error *error)
{
    if (!accepts(settings, which, ANY_VALUE, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    const option *chosen = &options[which];
    memcpy((char *)settings + chosen->offset,
           (const char *)settings_or_defaults(NULL) + chosen->offset, chosen->width);
    settings->worst_option = which == JSCC_SETTING_WORST ? WORST_UNSET : settings->worst_option;
    settings->is_restore_given &= which != JSCC_SETTING_RESTORE;
    settings->is_residual_given &= which != JSCC_SETTING_RESIDUAL;
    settings->is_format_version_given &= which != JSCC_SETTING_FORMAT_VERSION;
    settings->is_channel_given &= which != JSCC_SETTING_CHANNEL;
    settings->has_range &= which != JSCC_SETTING_CHANNEL;
    return JSCC_OK;
}

jscc_status jscc_settings_get_number(const jscc_settings *settings, jscc_setting which,
                                     double *value, jscc_error *error)
{
    settings = settings_or_defaults(settings);
    if (!accepts(settings, which, NUMBER, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    const jscc_settings sized = settings_with_size(settings);
    *value = option_number(&sized, &options[which]);
    return JSCC_OK;
}

jscc_status jscc_settings_get_flag(const jscc_settings *settings, jscc_setting which, bool *value,
                                   jscc_error *error)
{
    settings = settings_or_defaults(settings);
    if (!accepts(settings, which, FLAG, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    *value = option_number(settings, &options[which]) != 0;
    return JSCC_OK;
}

jscc_status jscc_settings_get_channel(const jscc_settings *settings, jscc_setting which,
                                      jscc_channel *value, jscc_error *error)
{
    settings = settings_or_defaults(settings);
    if (!accepts(settings, which, CHANNEL, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    *value = channel_to_public(which == JSCC_SETTING_WORST ? settings_worst(settings)
                                                           : settings_channel(settings));
    return JSCC_OK;
}
