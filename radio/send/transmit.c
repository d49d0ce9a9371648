/* The sending side of the public API. */
#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/settings/settings.h"
#include "radio/file_layout.h"
#include "radio/forms/forms.h"
#include "radio/framing/packet.h"
#include "radio/framing/staging.h"
#include "radio/options.h"
#include "radio/send/parts.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_PACKET_SIZE = 256 };

typedef struct transmission {
    const jscc_air_options *options;
    air_format format;
    air_transmission air;
    uint64_t first_unit, end_unit;
} transmission;

static uint32_t choose_format(transmission *job, const jscc_file *file)
{
    const jscc_air_options *options = job->options;
    const uint32_t size =
        options->packet_size != 0 ? options->packet_size : file->header.packet_size;
    job->format = options->format != AIR_ANY          ? options->format
                  : size != 0 || options->has_packets ? AIR_PACKETS
                                                      : AIR_BITS;
    if (air_format_is_stream(job->format)) {
        return 0;
    }
    return size != 0 ? size : DEFAULT_PACKET_SIZE;
}

static jscc_status choose_units(transmission *job, jscc_error *error)
{
    const jscc_air_options *options = job->options;
    const air_layout *layout = &job->air.layout;
    const bool has_frames = air_form_of(layout->framing)->has_frames;
    if (options->has_packets && (!has_frames || options->resumes || options->extra != 0)) {
        return JSCC_FAIL(
            error, JSCC_ERROR_ARGUMENT,
            "packets needs a format of packets, and goes with neither extra nor resume");
    }
    const jscc_status status =
        air_options_units(options, layout->units, &job->first_unit, &job->end_unit, error);
    if (status != JSCC_OK) {
        return status;
    }
    if (has_frames && job->end_unit > PACKET_MAX_COUNT) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "it takes %" PRIu64 " packets, and only %d can be numbered: choose a "
                         "larger packet size",
                         job->end_unit, PACKET_MAX_COUNT);
    }
    if (job->end_unit > units_limit(layout->framing)) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT, "it is too long for one transmission");
    }
    return JSCC_OK;
}

static jscc_status plan(transmission *job, const jscc_file *file, const jscc_settings *settings,
                        jscc_error *error)
{
    const jscc_air_options *options = job->options;
    const air_framing framing = layout_framing(file_on_air(file), choose_format(job, file));
    if (options->has_callsign && !air_form_of(framing)->has_frames) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "callsign needs the format packets, kiss, hex or base64");
    }
    if (options->sample_rate != 0 || options->lead_in_ms != 0 || options->has_morse) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT,
                         "sample-rate, lead-in and morse need the format wav");
    }
    jscc_status status = layout_init(&job->air.layout, file, framing, options->is_ordered, error);
    if (status == JSCC_OK) {
        status = choose_units(job, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    if (options->is_ordered && settings_or_defaults(settings)->format_version >= 2) {
        staging_choose(&job->air.layout, file_on_air(file));
    }
    job->air.excerpts = codec_alloc(file->header.codeword_count + 1, sizeof *job->air.excerpts);
    if (job->air.excerpts == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    units_open(&job->air, options->has_id ? options->id : file->identity & 0xFF);
    units_select(&job->air, (uint32_t)job->first_unit, (uint32_t)(job->end_unit - job->first_unit));
    return payload_fill(job->air.excerpts, file, job->end_unit > job->air.layout.units, settings,
                        error);
}

static jscc_status send_units(transmission *job, jscc_sink sink, void *user, jscc_error *error)
{
    const air_framing framing = job->air.layout.framing;
    const air_form *form = air_form_of(framing);
    const uint32_t batch = form->units_at_once;
    const size_t prefix = job->options->has_callsign ? AX25_HEADER_SIZE : 0;
    uint8_t bytes[AX25_HEADER_SIZE + AIR_MAX_PACKET];
    SCOPED_BUFFER out = {0};
    memcpy(bytes, job->options->ax25_header, prefix);
    for (uint64_t unit = job->first_unit; unit < job->end_unit; unit += batch) {
        const uint32_t count = maths_min((uint32_t)(job->end_unit - unit), batch);
        units_write(&job->air, (uint32_t)unit, count, bytes + prefix);
        out.size = 0;
        form->write(&out, job->format, bytes, prefix + count * air_unit_bits(framing) / 8);
        if (out.failed) {
            return JSCC_FAIL_MEMORY(error);
        }
        if (!sink(user, out.bytes, out.size)) {
            return JSCC_FAIL(error, JSCC_ERROR_CANCELLED, "the transmission was cancelled");
        }
    }
    return JSCC_OK;
}

jscc_status jscc_transmit(const jscc_file *file, const jscc_air_options *options,
                          const jscc_settings *settings, jscc_sink sink, void *user,
                          jscc_error *error)
{
    if (file == NULL || sink == NULL) {
        return JSCC_FAIL(error, JSCC_ERROR_ARGUMENT, "sending needs a file and a sink");
    }
    if (air_options_or_defaults(options)->format == AIR_WAV) {
        return sound_transmit_wav(file, options, settings, sink, user, error);
    }
    transmission job = {.options = air_options_or_defaults(options)};
    jscc_status status = plan(&job, file, settings, error);
    if (status == JSCC_OK) {
        status = send_units(&job, sink, user, error);
    }
    free(job.air.excerpts != NULL ? job.air.excerpts[0].bits : NULL);
    free(job.air.excerpts);
    layout_release(&job.air.layout);
    return status;
}

static bool collect(void *user, const uint8_t *bytes, size_t size)
{
    buffer *all = user;
    buffer_append(all, bytes, size);
    return !all->failed;
}

jscc_status jscc_transmit_bytes(const jscc_file *file, const jscc_air_options *options,
                                const jscc_settings *settings, uint8_t **bytes, size_t *size,
                                jscc_error *error)
{
    buffer all = {0};
    jscc_status status = jscc_transmit(file, options, settings, collect, &all, error);
    if (all.failed) {
        status = JSCC_FAIL_MEMORY(error);
    }
    if (status != JSCC_OK) {
        buffer_release(&all);
    }
    *bytes = all.bytes;
    *size = all.size;
    return status;
}

bool jscc_transmits_metadata(const jscc_file *file, const char *name)
{
    SCOPED_FILE *received = NULL;
    return file_from_packed(file->packed, file->packed_size, NULL, &received, NULL) == JSCC_OK &&
           jscc_picture_find_metadata(received->shape, name) != NULL;
}
