/* What jscc_air_options_set() fills in. */
#ifndef RADIO_OPTIONS_H
#define RADIO_OPTIONS_H

#include "format/file/reception.h"
#include "format/jscc.h"
#include "radio/link/ax25.h"
#include "radio/link/frames.h"

struct jscc_air_options {
    air_format format;
    uint32_t packet_size; /* 0 where it was not given */

    bool has_id, is_ordered, resumes, has_callsign, has_packets;
    uint32_t id, first_packet, last_packet;
    uint64_t extra, resume; /* millionths of the transmission */
    uint8_t ax25_header[AX25_HEADER_SIZE];

    uint32_t sample_rate; /* 0 where it was not given */
    uint32_t lead_in_ms;
    bool has_morse;

    char notes[NOTE_KINDS][RECEPTION_MAX_NOTE + 1];
};

/* `options`, or the defaults for NULL. */
const jscc_air_options *air_options_or_defaults(const jscc_air_options *options);
/* The units to send, from `first` to `end - 1`, of a transmission with so many planned ones. */
jscc_status air_options_units(const jscc_air_options *options, uint64_t planned, uint64_t *first,
                              uint64_t *end, jscc_error *error);
jscc_status air_check_sample_rate(uint32_t rate, jscc_error *error);
const char *air_format_name(air_format format);
/* AIR_ANY for any other name. */
air_format air_format_named(const char *name);

static inline bool air_format_is_stream(air_format format)
{
    return format >= AIR_BITS && format <= AIR_FLOAT64;
}

#endif
