#include "format/settings.h"

#include "codec/base/memory.h"
#include "format/channel_spec.h"
#include "format/error.h"
#include "format/number.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const jscc_settings defaults = {
    .profile = PROFILE_DEFAULT,
    .channel = {CHANNEL_BSC, CHANNEL_UNIT / 20},
    .runtime.limits = {.max_pixels = UINT64_C(1) << 27,
                       .max_memory = UINT64_C(8) << 30,
                       .max_layers = CODEC_MAX_LAYERS,
                       .max_iterations = 200,
                       .max_work = UINT64_C(1) << 34},
    .max_metadata = UINT64_C(64) << 20,
};

typedef struct option option;
typedef jscc_status option_setter(jscc_settings *settings, const option *which, const char *value,
                                  jscc_error *error);

struct option {
    const char *name;
    option_setter *set;
    size_t offset, width; /* of the field that it sets */
    double low, high;
    size_option size;
};

static jscc_status parse_flag(const option *which, const char *value, bool *flag, jscc_error *error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};
    for (size_t i = 0; i < sizeof words / sizeof *words; i++) {
        if (strcmp(value, words[i]) == 0) {
            *flag = i % 2 == 1;
            return JSCC_OK;
        }
    }
    return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be true or false, not '%.40s'",
                       which->name, value);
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

static jscc_status parse_whole(const option *which, const char *value, double *number,
                               jscc_error *error)
{
    char digits[NUMBER_SIZE] = "";
    const size_t length = strspn(value, "0123456789.e");
    memcpy(digits, value, length < sizeof digits ? length : 0);
    const double factor = suffix_factor(value + length);
    if (factor > 0 && number_parse_real(digits, number) &&
        (factor > 1 || *number == floor(*number))) {
        *number = round(*number * factor);
        if (*number >= which->low && *number <= which->high) {
            return JSCC_OK;
        }
    }
    return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                       "%s must be a whole number from %" PRIu64 " to %" PRIu64 ", not '%.40s'",
                       which->name, (uint64_t)which->low, (uint64_t)which->high, value);
}

static jscc_status parse_real(const option *which, const char *value, double *number,
                              jscc_error *error)
{
    if (number_parse_real(value, number) && *number >= which->low && *number <= which->high) {
        return JSCC_OK;
    }
    char low[NUMBER_SIZE];
    char high[NUMBER_SIZE];
    number_print_millionths(llround(which->low * NUMBER_MILLION), low);
    number_print_millionths(llround(which->high * NUMBER_MILLION), high);
    return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be a number from %s to %s, not '%.40s'",
                       which->name, low, high, value);
}

static void *field_of(jscc_settings *settings, const option *which)
{
    return (char *)settings + which->offset;
}

static jscc_status set_flag(jscc_settings *settings, const option *which, const char *value,
                            jscc_error *error)
{
    return parse_flag(which, value, field_of(settings, which), error);
}

static jscc_status set_real(jscc_settings *settings, const option *which, const char *value,
                            jscc_error *error)
{
    return parse_real(which, value, field_of(settings, which), error);
}

static jscc_status set_whole(jscc_settings *settings, const option *which, const char *value,
                             jscc_error *error)
{
    double number;
    const jscc_status status = parse_whole(which, value, &number, error);
    if (status == JSCC_OK && which->width == sizeof(uint64_t)) {
        *(uint64_t *)field_of(settings, which) = (uint64_t)number;
    } else if (status == JSCC_OK) {
        *(uint32_t *)field_of(settings, which) = (uint32_t)number;
    }
    return status;
}

static jscc_status set_size(jscc_settings *settings, const option *which, const char *value,
                            jscc_error *error)
{
    bool wanted = true;
    jscc_status status;
    if (which->size == SIZE_LOSSLESS) {
        status = parse_flag(which, value, &wanted, error);
    } else if (which->size == SIZE_QUALITY || which->size == SIZE_BYTES) {
        status = parse_whole(which, value, &settings->size_value, error);
    } else {
        status = parse_real(which, value, &settings->size_value, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    if (settings->size_option == SIZE_UNSET || settings->size_option == which->size) {
        settings->size_option = wanted ? which->size : SIZE_UNSET;
    } else if (wanted) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                           "%s and %s both set the size: give at most one",
                           jscc_settings_name(settings->size_option - SIZE_QUALITY), which->name);
    }
    return JSCC_OK;
}

static jscc_status set_channel(jscc_settings *settings, const option *which, const char *value,
                               jscc_error *error)
{
    codec_channel *channel = field_of(settings, which);
    jscc_error cause;
    if (channel_spec_parse(value, channel, &cause) != JSCC_OK) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "%s%s",
                           channel == &settings->worst ? "worst: " : "", cause.message);
    }
    if (codec_channel_capacity(*channel) < CHANNEL_MIN_CAPACITY) {
        char least[NUMBER_SIZE];
        number_print_millionths(llround(CHANNEL_MIN_CAPACITY * NUMBER_MILLION), least);
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                           "%s '%.40s' carries too little to plan for: under %s bit in each use",
                           which->name, value, least);
    }
    return JSCC_OK;
}

static jscc_status set_worst(jscc_settings *settings, const option *which, const char *value,
                             jscc_error *error)
{
    settings->worst_option = strcmp(value, "same") == 0 ? WORST_SAME : WORST_GIVEN;
    return settings->worst_option == WORST_SAME ? JSCC_OK
                                                : set_channel(settings, which, value, error);
}

static jscc_status set_profile(jscc_settings *settings, const option *which, const char *value,
                               jscc_error *error)
{
    for (codec_profile profile = 0; profile_names[profile] != NULL; profile++) {
        if (strcmp(value, profile_names[profile]) == 0) {
            settings->profile = profile;
            return JSCC_OK;
        }
    }
    return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                       "%s must be default or fresia-caire, not '%.40s'", which->name, value);
}

const char *const profile_names[] = {
    [PROFILE_DEFAULT] = "default", [PROFILE_FRESIA_CAIRE] = "fresia-caire", NULL};

#define FIELD(name) .offset = offsetof(jscc_settings, name), .width = sizeof defaults.name
#define VERY_MANY 1e18

/* The size options lead, in the order of size_option. */
static const option options[] = {
    {"quality", set_size, .low = 1, .high = 100, .size = SIZE_QUALITY},
    {"rate", set_size, .low = 1e-6, .high = 1e6, .size = SIZE_RATE},
    {"size", set_size, .low = 1, .high = 1e12, .size = SIZE_BYTES},
    {"psnr", set_size, .low = 1, .high = 200, .size = SIZE_PSNR},
    {"step", set_size, .low = 0.01, .high = 1e6, .size = SIZE_STEP},
    {"lossless", set_size, .size = SIZE_LOSSLESS},
    {"packet-size", set_whole, FIELD(packet_size), .low = 32, .high = 4096},
    {"channel", set_channel, FIELD(channel)},
    {"worst", set_worst, FIELD(worst)},
    {"profile", set_profile, FIELD(profile)},
    {"overhead", set_real, FIELD(overhead), .low = 0.1, .high = 100},
    {"no-verify", set_flag, FIELD(no_verify)},
    {"air-metadata", set_flag, FIELD(air_metadata)},
    {"hard", set_flag, FIELD(hard)},
    {"reduce", set_whole, FIELD(reduce), .high = 16},
    {"threads", set_whole, FIELD(runtime.threads), .high = 1024},
    {"max-pixels", set_whole, FIELD(runtime.limits.max_pixels), .high = VERY_MANY},
    {"max-memory", set_whole, FIELD(runtime.limits.max_memory), .high = VERY_MANY},
    {"max-layers", set_whole, FIELD(runtime.limits.max_layers), .high = UINT32_MAX},
    {"max-metadata", set_whole, FIELD(max_metadata), .high = VERY_MANY},
    {"max-iterations", set_whole, FIELD(runtime.limits.max_iterations), .high = UINT32_MAX},
    {"max-work", set_whole, FIELD(runtime.limits.max_work), .high = VERY_MANY},
};

enum { OPTION_COUNT = sizeof options / sizeof *options };

const jscc_settings *settings_or_defaults(const jscc_settings *settings)
{
    return settings != NULL ? settings : &defaults;
}

jscc_settings *jscc_settings_new(void)
{
    jscc_settings *settings = codec_alloc(1, sizeof *settings);
    if (settings != NULL) {
        *settings = defaults;
    }
    return settings;
}

void jscc_settings_free(jscc_settings *settings)
{
    free(settings);
}

jscc_status jscc_settings_set(jscc_settings *settings, const char *name, const char *value,
                              jscc_error *error)
{
    if (settings == NULL || name == NULL || value == NULL) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "a setting needs a name and a value");
    }
    for (const option *which = options; which < options + OPTION_COUNT; which++) {
        if (strcmp(name, which->name) != 0) {
            continue;
        }
        jscc_settings changed = *settings;
        const jscc_status status = which->set(&changed, which, value, error);
        if (status == JSCC_OK) {
            *settings = changed;
        }
        return status;
    }
    return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "there is no setting '%.40s'", name);
}

const char *jscc_settings_name(size_t index)
{
    return index < OPTION_COUNT ? options[index].name : NULL;
}

void jscc_settings_set_progress(jscc_settings *settings, jscc_progress progress, void *user)
{
    settings->runtime.progress = progress;
    settings->runtime.user = user;
}
