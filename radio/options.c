#include "radio/options.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "format/base/number.h"
#include "format/settings/option.h"
#include "radio/framing/packet.h"
#include "radio/modem/modem.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ID = 255, MAX_TOP_UP = 100, MAX_LEAD_IN = 10 /* seconds */ };

static const char *const format_names[AIR_FORMATS + 1] = {
    "",        "bits", "unpacked", "int8",   "int16", "float32", "float64",
    "packets", "kiss", "hex",      "base64", "wav",   NULL};
static const char *const order_names[] = {"spread", "progressive", NULL};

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

jscc_status air_check_sample_rate(uint32_t rate, jscc_error *error)
{
    if (rate < MODEM_MIN_RATE || rate > MODEM_MAX_RATE) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "sound must have from %d to %d samples a second, not %u", MODEM_MIN_RATE,
                         MODEM_MAX_RATE, rate);
    }
    return JSCC_OK;
}

static uint64_t with_top_up(uint64_t units, uint64_t millionths)
{
    return units + (units * millionths + NUMBER_MILLION - 1) / NUMBER_MILLION;
}

jscc_status air_options_units(const jscc_air_options *options, uint64_t planned, uint64_t *first,
                              uint64_t *end, jscc_error *error)
{
    *first = options->resumes ? with_top_up(planned, options->resume) : 0;
    *end = with_top_up(planned, options->resume + options->extra);
    if (options->has_packets) {
        *first = options->first_packet;
        *end = options->last_packet + 1;
    }
    return *first < *end ? JSCC_OK
                         : JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                                     "resume leaves nothing to send without a larger extra");
}

static jscc_status parse_packets(void *record, const option *which, const char *text,
                                 jscc_error *error)
{
    const char *dots = strstr(text, "..");
    const size_t length = dots != NULL ? (size_t)(dots - text) : strlen(text);
    char start[NUMBER_SIZE] = "";
    memcpy(start, text, length < sizeof start ? length : 0);
    uint64_t first;
    uint64_t last;
    if (!number_parse_whole(start, &first) ||
        !number_parse_whole(dots != NULL ? dots + 2 : start, &last) || first > last ||
        last >= PACKET_MAX_COUNT) {
        return option_refuse(which, "a number N or a range N..M, from 0 to 262143", text, error);
    }
    jscc_air_options *options = record;
    options->first_packet = (uint32_t)first;
    options->last_packet = (uint32_t)last;
    return JSCC_OK;
}

static jscc_status parse_callsign(void *record, const option *which, const char *text,
                                  jscc_error *error)
{
    if (!ax25_write_header(text, ((jscc_air_options *)record)->ax25_header)) {
        return option_refuse(which, "up to six letters and digits, then -0 to -15 if wanted", text,
                             error);
    }
    return JSCC_OK;
}

static jscc_status parse_note(void *record, const option *which, const char *text,
                              jscc_error *error)
{
    if (strlen(text) > RECEPTION_MAX_NOTE) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "%s must be at most %d bytes long",
                         which->name, RECEPTION_MAX_NOTE);
    }
    memcpy((char *)record + which->offset, text, strlen(text) + 1);
    return JSCC_OK;
}

#define FIELD(name) OPTION_FIELD(jscc_air_options, name)
#define GIVEN(name) .given = offsetof(jscc_air_options, name)

static const option table[] = {
    {"format", OPTION_WORD, FIELD(format), .words = format_names},
    {"packet-size", OPTION_WHOLE, FIELD(packet_size), .low = AIR_MIN_PACKET,
     .high = AIR_MAX_PACKET},
    {"id", OPTION_WHOLE, FIELD(id), GIVEN(has_id), .high = MAX_ID},
    {"order", OPTION_WORD, FIELD(is_ordered), .words = order_names},
    {"extra", OPTION_REAL, FIELD(extra), .high = MAX_TOP_UP, .unit = NUMBER_MILLION},
    {"resume", OPTION_REAL, FIELD(resume), GIVEN(resumes), .high = MAX_TOP_UP,
     .unit = NUMBER_MILLION},
    {"packets", OPTION_OTHER, GIVEN(has_packets), .parse = parse_packets},
    {"callsign", OPTION_OTHER, GIVEN(has_callsign), .parse = parse_callsign},
    {"sample-rate", OPTION_WHOLE, FIELD(sample_rate), .low = MODEM_MIN_RATE,
     .high = MODEM_MAX_RATE},
    {"lead-in", OPTION_REAL, FIELD(lead_in_ms), .high = MAX_LEAD_IN, .unit = 1000},
    {"morse", OPTION_FLAG, FIELD(has_morse)},
    {"time", OPTION_OTHER, FIELD(notes[NOTE_TIME]), .parse = parse_note},
    {"station", OPTION_OTHER, FIELD(notes[NOTE_STATION]), .parse = parse_note},
    {"frequency", OPTION_OTHER, FIELD(notes[NOTE_FREQUENCY]), .parse = parse_note},
    {"note", OPTION_OTHER, FIELD(notes[NOTE_TEXT]), .parse = parse_note},
    {"source", OPTION_OTHER, FIELD(notes[NOTE_SOURCE]), .parse = parse_note},
};

jscc_status jscc_air_options_set(jscc_air_options *options, const char *name, const char *value,
                                 jscc_error *error)
{
    if (options == NULL || name == NULL || value == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "an option needs a name and a value");
    }
    const option *which = option_named(table, sizeof table / sizeof *table, name);
    if (which == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "there is no option named '%s'", name);
    }
    jscc_air_options changed = *options;
    const jscc_status status = option_set(&changed, which, value, error);
    if (status != JSCC_OK) {
        return status;
    }
    if (air_format_is_stream(changed.format) && changed.packet_size != 0) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "packet-size needs the format packets, kiss, hex or base64, not %s",
                         format_names[changed.format]);
    }
    *options = changed;
    return JSCC_OK;
}
