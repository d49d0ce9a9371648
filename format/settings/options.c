/* Setting and getting each of the settings, by its name and text or by its number and type. */
#include "codec/base/error.h"
#include "codec/profiles/profiles.h"
#include "format/base/channel_spec.h"
#include "format/base/number.h"
#include "format/settings/settings.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

/* Bits, so that a function can take several. */
typedef enum option_type {
    FLAG = 1,
    WHOLE = 2,
    REAL = 4,
    CHANNEL = 8,
    PROFILE = 16,
    EFFORT = 32,
    TEXT = 64
} option_type;

typedef struct option {
    const char *name;
    option_type type;
    size_option size; /* or else it has a field */
    size_t offset, width;
    double low, high;
} option;

#define FIELD(name)                                                                                \
    .offset = offsetof(jscc_settings, name), .width = sizeof((jscc_settings){0}.name)
#define VERY_MANY 1e18

/* In the order of jscc_setting, whose size options lead in the order of size_option. */
static const option options[] = {
    {"quality", WHOLE, .low = 1, .high = 100, .size = SIZE_QUALITY},
    {"rate", REAL, .low = 1e-6, .high = 1e6, .size = SIZE_RATE},
    {"size", WHOLE, .low = 1, .high = 1e12, .size = SIZE_BYTES},
    {"psnr", REAL, .low = 1, .high = 200, .size = SIZE_PSNR},
    {"step", REAL, .low = 0.01, .high = 1e6, .size = SIZE_STEP},
    {"lossless", FLAG, .size = SIZE_LOSSLESS},
    {"packet-size", WHOLE, FIELD(packet_size), .low = 32, .high = 4096},
    {"channel", CHANNEL, FIELD(channel)},
    {"worst", CHANNEL, FIELD(worst)},
    {"profile", PROFILE, FIELD(profile)},
    {"overhead", REAL, FIELD(overhead), .low = 0.1, .high = 100},
    {"no-verify", FLAG, FIELD(no_verify)},
    {"air-metadata", FLAG, FIELD(air_metadata)},
    {"hard", FLAG, FIELD(hard)},
    {"reduce", WHOLE, FIELD(reduce), .high = 16},
    {"threads", WHOLE, FIELD(runtime.threads), .high = 1024},
    {"max-pixels", WHOLE, FIELD(runtime.limits.max_pixels), .high = VERY_MANY},
    {"max-memory", WHOLE, FIELD(runtime.limits.max_memory), .high = VERY_MANY},
    {"max-layers", WHOLE, FIELD(runtime.limits.max_layers), .high = UINT32_MAX},
    {"max-metadata", WHOLE, FIELD(max_metadata), .high = VERY_MANY},
    {"max-iterations", WHOLE, FIELD(runtime.limits.max_iterations), .high = UINT32_MAX},
    {"max-work", WHOLE, FIELD(runtime.limits.max_work), .high = VERY_MANY},
    {"format-version", WHOLE, FIELD(format_version), .low = 1, .high = CODEC_FORMAT_VERSION},
    {"effort", EFFORT, FIELD(is_light)},
    {"sender", TEXT, FIELD(sender)},
    {"restore", FLAG, FIELD(restore)},
};

enum { OPTION_COUNT = sizeof options / sizeof *options };
_Static_assert(OPTION_COUNT == JSCC_SETTING_RESTORE + 1, "every setting has a public number");

const char *jscc_settings_name(size_t index)
{
    return index < OPTION_COUNT ? options[index].name : NULL;
}

static void *field_of(jscc_settings *settings, const option *which)
{
    return (char *)settings + which->offset;
}

static bool is_budget(size_option size)
{
    return size == SIZE_RATE || size == SIZE_BYTES;
}

/* Whether a budget may stand beside a step depends on the profile, which may be set later. */
static bool exclude_each_other(size_option one, size_option other)
{
    const size_option target = is_budget(one) ? other : one;
    const bool is_capped_step =
        is_budget(one) != is_budget(other) && (target == SIZE_PSNR || target == SIZE_STEP);
    return one != SIZE_UNSET && one != other && !is_capped_step;
}

static jscc_status store_size(jscc_settings *settings, const option *which, double value,
                              jscc_error *error)
{
    const size_option given[] = {settings->size_option, settings->budget_option};
    for (size_t i = 0; value != 0 && i < sizeof given / sizeof *given; i++) {
        if (exclude_each_other(given[i], which->size)) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                             "%s and %s both set the size: give at most one",
                             settings_size_name(given[i]), which->name);
        }
    }
    const size_option size = value != 0 ? which->size : SIZE_UNSET;
    if (value == 0 && which->size != given[is_budget(which->size)]) {
        return JSCC_OK;
    }
    if (is_budget(which->size)) {
        settings->budget_option = size;
        settings->budget_value = value;
    } else {
        settings->size_option = size;
        settings->size_value = value != 0 ? value : settings_or_defaults(NULL)->size_value;
    }
    return JSCC_OK;
}

/* A flag or a number that is in range. 0 takes a size option back. */
static jscc_status store_value(jscc_settings *settings, const option *which, double value,
                               jscc_error *error)
{
    if (which->size != SIZE_UNSET) {
        return store_size(settings, which, value, error);
    }
    void *field = field_of(settings, which);
    if (which->type == FLAG) {
        *(bool *)field = value != 0;
        settings->is_restore_given |= which == &options[JSCC_SETTING_RESTORE];
    } else if (which->type == REAL) {
        *(double *)field = value;
    } else if (which->width == sizeof(uint64_t)) {
        *(uint64_t *)field = (uint64_t)value;
    } else {
        *(uint32_t *)field = (uint32_t)value;
    }
    return JSCC_OK;
}

static double load_value(const jscc_settings *settings, const option *which)
{
    if (is_budget(which->size)) {
        return settings->budget_option == which->size ? settings->budget_value : 0;
    }
    if (which->size != SIZE_UNSET) {
        const bool has_none =
            settings->size_option == SIZE_UNSET && settings->budget_option == SIZE_UNSET;
        const size_option used = has_none ? SIZE_QUALITY : settings->size_option;
        return used == which->size ? settings->size_value : 0;
    }
    const void *field = (const char *)settings + which->offset;
    if (which->type == FLAG) {
        return *(const bool *)field;
    }
    if (which->type == REAL) {
        return *(const double *)field;
    }
    return which->width == sizeof(uint64_t) ? (double)*(const uint64_t *)field
                                            : *(const uint32_t *)field;
}

/* `text` is the value as a message quotes it, or NULL. */
static jscc_status store_in_range(jscc_settings *settings, const option *which, double value,
                                  const char *text, jscc_error *error)
{
    if (value >= which->low && value <= which->high &&
        (which->type == REAL || value == floor(value))) {
        return store_value(settings, which, value, error);
    }
    char quoted[sizeof error->message] = "";
    if (text != NULL) {
        (void)snprintf(quoted, sizeof quoted, ", not '%.40s'", text);
    }
    if (which->type == WHOLE) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s must be a whole number from %" PRIu64 " to %" PRIu64 "%s", which->name,
                         (uint64_t)which->low, (uint64_t)which->high, quoted);
    }
    char low[NUMBER_SIZE];
    char high[NUMBER_SIZE];
    number_print_millionths(llround(which->low * NUMBER_MILLION), low);
    number_print_millionths(llround(which->high * NUMBER_MILLION), high);
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be a number from %s to %s%s", which->name,
                     low, high, quoted);
}

static bool is_worst(const option *which)
{
    return which == &options[JSCC_SETTING_WORST];
}

static jscc_status store_channel(jscc_settings *settings, const option *which,
                                 codec_channel channel, const char *text, jscc_error *error)
{
    if (codec_channel_capacity(channel) < CHANNEL_MIN_CAPACITY) {
        char least[NUMBER_SIZE];
        number_print_millionths(llround(CHANNEL_MIN_CAPACITY * NUMBER_MILLION), least);
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "%s '%.40s' carries too little to plan for: under %s bit in each use",
                         which->name, text, least);
    }
    *(codec_channel *)field_of(settings, which) = channel;
    settings->worst_option = is_worst(which) ? WORST_GIVEN : settings->worst_option;
    settings->has_range &= is_worst(which);
    return JSCC_OK;
}

/* From text */

static jscc_status parse_flag(jscc_settings *settings, const option *which, const char *text,
                              jscc_error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcmp(text, words[i]) == 0) {
            return store_value(settings, which, i % 2 == 1, error);
        }
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be %s, not '%.40s'", which->name,
                     which == &options[JSCC_SETTING_RESTORE] ? "on or off" : "true or false", text);
}

/* 0 for a suffix that is none of k, M, G, Ki, Mi and Gi, each with or without a B. */
static double suffix_factor(const char *suffix)
{
    static const char letters[] = "kKMG";
    const char *letter = suffix[0] != '\0' ? strchr(letters, suffix[0]) : NULL;
    double factor = 1;
    if (letter != NULL) {
        const bool binary = suffix[1] == 'i';
        for (ptrdiff_t power = letter == letters ? 1 : letter - letters; power > 0; power--) {
            factor *= binary ? 1024 : 1000;
        }
        suffix += binary ? 2 : 1;
    }
    return suffix[suffix[0] == 'B'] == '\0' ? factor : 0;
}

/* NaN, which no range holds, for text that is no number. */
static double parse_number(const option *which, const char *text)
{
    double number;
    if (which->type == REAL) {
        return number_parse_real(text, &number) ? number : NAN;
    }
    char digits[NUMBER_SIZE] = "";
    const size_t length = strspn(text, "0123456789.e");
    memcpy(digits, text, length < sizeof digits ? length : 0);
    const double factor = suffix_factor(text + length);
    if (factor == 0 || !number_parse_real(digits, &number)) {
        return NAN;
    }
    return factor > 1 ? round(number * factor) : number;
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

static jscc_status parse_channel(jscc_settings *settings, const option *which, const char *text,
                                 jscc_error *error)
{
    if (is_worst(which) && strcmp(text, "same") == 0) {
        settings->worst_option = WORST_SAME;
        return JSCC_OK;
    }
    if (!is_worst(which) && channel_spec_is_range(text)) {
        return parse_range(settings, which, text, error);
    }
    codec_channel channel;
    jscc_error cause;
    if (channel_spec_parse(text, &channel, &cause) != JSCC_OK) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s%s", is_worst(which) ? "worst: " : "",
                         cause.message);
    }
    return store_channel(settings, which, channel, text, error);
}

static jscc_status parse_profile(jscc_settings *settings, const char *text, jscc_error *error)
{
    for (codec_profile profile = 0; codec_profile_info_of(profile) != NULL; profile++) {
        if (strcmp(text, codec_profile_info_of(profile)->name) == 0) {
            settings->profile = profile;
            return JSCC_OK;
        }
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                     "profile must be default or fresia-caire, not '%.40s'", text);
}

static jscc_status parse_effort(jscc_settings *settings, const char *text, jscc_error *error)
{
    if (strcmp(text, "light") != 0 && strcmp(text, "full") != 0) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "effort must be light or full, not '%.40s'",
                         text);
    }
    settings->is_light = strcmp(text, "light") == 0;
    return JSCC_OK;
}

static jscc_status parse_sender(jscc_settings *settings, const char *text, jscc_error *error)
{
    if (!settings_is_sender(text, strlen(text))) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "sender must be 1 to %d letters, digits and signs of ASCII, not '%.40s'",
                         SETTINGS_MAX_SENDER, text);
    }
    memcpy(settings->sender, text, strlen(text) + 1);
    return JSCC_OK;
}

jscc_status jscc_settings_set(jscc_settings *settings, const char *name, const char *value,
                              jscc_error *error)
{
    if (settings == NULL || name == NULL || value == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "a setting needs a name and a value");
    }
    for (const option *which = options; which < options + OPTION_COUNT; which++) {
        if (strcmp(name, which->name) != 0) {
            continue;
        }
        switch (which->type) {
        case FLAG:
            return parse_flag(settings, which, value, error);
        case WHOLE:
        case REAL:
            return store_in_range(settings, which, parse_number(which, value), value, error);
        case CHANNEL:
            return parse_channel(settings, which, value, error);
        case PROFILE:
            return parse_profile(settings, value, error);
        case EFFORT:
            return parse_effort(settings, value, error);
        case TEXT:
            return parse_sender(settings, value, error);
        }
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "there is no setting '%.40s'", name);
}

/* By type */

/* Whether the setting exists, and has one of these types. */
static bool accepts(const jscc_settings *settings, jscc_setting which, unsigned types,
                    jscc_error *error)
{
    if (settings == NULL) {
        error_explain(error, "the defaults cannot be changed: make settings first");
    } else if ((unsigned)which >= OPTION_COUNT) {
        error_explain(error, "there is no setting number %d", (int)which);
    } else if ((options[which].type & types) == 0) {
        error_explain(error, "%s is not a %s", options[which].name,
                      types == FLAG      ? "flag"
                      : types == CHANNEL ? "channel"
                                         : "number");
    } else {
        return true;
    }
    return false;
}

jscc_status jscc_settings_set_number(jscc_settings *settings, jscc_setting which, double value,
                                     jscc_error *error)
{
    return accepts(settings, which, WHOLE | REAL, error)
               ? store_in_range(settings, &options[which], value, NULL, error)
               : JSCC_ERROR_ARGUMENT;
}

jscc_status jscc_settings_set_flag(jscc_settings *settings, jscc_setting which, bool value,
                                   jscc_error *error)
{
    return accepts(settings, which, FLAG, error)
               ? store_value(settings, &options[which], value, error)
               : JSCC_ERROR_ARGUMENT;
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
    if (!accepts(settings, which, FLAG | WHOLE | REAL | CHANNEL | PROFILE | EFFORT | TEXT, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    const option *chosen = &options[which];
    if (chosen->size != SIZE_UNSET) {
        return store_size(settings, chosen, 0, error);
    }
    memcpy(field_of(settings, chosen), (const char *)settings_or_defaults(NULL) + chosen->offset,
           chosen->width);
    settings->worst_option = is_worst(chosen) ? WORST_UNSET : settings->worst_option;
    settings->is_restore_given &= which != JSCC_SETTING_RESTORE;
    settings->has_range &= which != JSCC_SETTING_CHANNEL;
    return JSCC_OK;
}

jscc_status jscc_settings_get_number(const jscc_settings *settings, jscc_setting which,
                                     double *value, jscc_error *error)
{
    settings = settings_or_defaults(settings);
    if (!accepts(settings, which, WHOLE | REAL, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    *value = load_value(settings, &options[which]);
    return JSCC_OK;
}

jscc_status jscc_settings_get_flag(const jscc_settings *settings, jscc_setting which, bool *value,
                                   jscc_error *error)
{
    settings = settings_or_defaults(settings);
    if (!accepts(settings, which, FLAG, error)) {
        return JSCC_ERROR_ARGUMENT;
    }
    *value = load_value(settings, &options[which]) != 0;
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
                                                           : settings->channel);
    return JSCC_OK;
}
