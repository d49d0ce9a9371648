#include "radio/options.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/number.h"
#include "radio/framing/packet.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_ID = 255, MAX_TOP_UP = 100 };

static const char *const format_names[AIR_FORMATS] = {"",      "bits",    "unpacked", "int8",
                                                      "int16", "float32", "float64",  "packets",
                                                      "kiss",  "hex",     "base64"};
static const char *const note_names[NOTE_KINDS] = {"time", "station", "frequency", "note"};

const char *air_format_name(air_format format)
{
    return format_names[format];
}

const jscc_air_options *air_options_or_defaults(const jscc_air_options *options)
{
    static const jscc_air_options defaults;
    return options != NULL ? options : &defaults;
}

jscc_air_options *jscc_air_options_new(void)
{
    return codec_alloc(1, sizeof(jscc_air_options));
}

void jscc_air_options_free(jscc_air_options *options)
{
    free(options);
}

air_format air_format_named(const char *name)
{
    air_format format = AIR_FORMATS - 1;
    while (format != AIR_ANY && strcmp(name, format_names[format]) != 0) {
        format--;
    }
    return format;
}

static bool set_format(jscc_air_options *options, const char *value)
{
    const air_format format = air_format_named(value);
    options->format = format != AIR_ANY ? format : options->format;
    return format != AIR_ANY;
}

static bool parse_range(const char *value, uint32_t least, uint32_t most, uint32_t *result)
{
    uint64_t number;
    if (!number_parse_whole(value, &number) || number < least || number > most) {
        return false;
    }
    *result = (uint32_t)number;
    return true;
}

static bool set_packet_size(jscc_air_options *options, const char *value)
{
    return parse_range(value, AIR_MIN_PACKET, AIR_MAX_PACKET, &options->packet_size);
}

static bool set_id(jscc_air_options *options, const char *value)
{
    const bool is_valid = parse_range(value, 0, MAX_ID, &options->id);
    options->has_id |= is_valid;
    return is_valid;
}

static bool set_order(jscc_air_options *options, const char *value)
{
    const bool is_ordered = strcmp(value, "progressive") == 0;
    if (!is_ordered && strcmp(value, "spread") != 0) {
        return false;
    }
    options->is_ordered = is_ordered;
    return true;
}

static bool parse_fraction(const char *value, uint64_t *millionths)
{
    double number;
    if (!number_parse_real(value, &number) || number < 0 || number > MAX_TOP_UP) {
        return false;
    }
    *millionths = (uint64_t)llround(number * NUMBER_MILLION);
    return true;
}

static bool set_extra(jscc_air_options *options, const char *value)
{
    return parse_fraction(value, &options->extra);
}

static bool set_resume(jscc_air_options *options, const char *value)
{
    const bool is_valid = parse_fraction(value, &options->resume);
    options->resumes |= is_valid;
    return is_valid;
}

static bool set_packets(jscc_air_options *options, const char *value)
{
    const char *dots = strstr(value, "..");
    const size_t length = dots != NULL ? (size_t)(dots - value) : strlen(value);
    char start[NUMBER_SIZE] = "";
    memcpy(start, value, length < sizeof start ? length : 0);
    uint32_t first;
    if (!parse_range(start, 0, PACKET_MAX_COUNT - 1, &first) ||
        !parse_range(dots != NULL ? dots + 2 : start, first, PACKET_MAX_COUNT - 1,
                     &options->last_packet)) {
        return false;
    }
    options->first_packet = first;
    options->has_packets = true;
    return true;
}

static bool set_callsign(jscc_air_options *options, const char *value)
{
    const bool is_valid = ax25_write_header(value, options->ax25_header);
    options->has_callsign |= is_valid;
    return is_valid;
}

static const struct {
    const char *name;
    bool (*set)(jscc_air_options *options, const char *value);
    const char *expected;
} setters[] = {
    {"format", set_format,
     "bits, unpacked, int8, int16, float32, float64, packets, kiss, hex or base64"},
    {"packet-size", set_packet_size, "a whole number of bytes from 32 to 4096"},
    {"id", set_id, "a whole number from 0 to 255"},
    {"order", set_order, "spread or progressive"},
    {"extra", set_extra, "a number from 0 to 100"},
    {"resume", set_resume, "a number from 0 to 100"},
    {"packets", set_packets, "a number N or a range N..M, from 0 to 262143"},
    {"callsign", set_callsign, "up to six letters and digits, then -0 to -15 if wanted"},
};

static jscc_status set_note(jscc_air_options *options, const char *name, const char *value,
                            jscc_error *error)
{
    for (size_t kind = 0; kind < NOTE_KINDS; kind++) {
        if (strcmp(name, note_names[kind]) != 0) {
            continue;
        }
        if (strlen(value) > RECEPTION_MAX_NOTE) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be at most %d bytes long", name,
                             RECEPTION_MAX_NOTE);
        }
        memcpy(options->notes[kind], value, strlen(value) + 1);
        return JSCC_OK;
    }
    return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "there is no option named '%s'", name);
}

jscc_status jscc_air_options_set(jscc_air_options *options, const char *name, const char *value,
                                 jscc_error *error)
{
    if (options == NULL || name == NULL || value == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "an option needs a name and a value");
    }
    for (size_t i = 0; i < sizeof setters / sizeof *setters; i++) {
        if (strcmp(name, setters[i].name) != 0) {
            continue;
        }
        if (!setters[i].set(options, value)) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be %s, not '%s'", name,
                             setters[i].expected, value);
        }
        if (air_format_is_stream(options->format) && options->packet_size != 0) {
            return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                             "packet-size needs the format packets, kiss, hex or base64, not %s",
                             format_names[options->format]);
        }
        return JSCC_OK;
    }
    return set_note(options, name, value, error);
}
