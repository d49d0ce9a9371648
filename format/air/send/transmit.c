/* The sending side of the public API. */
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/air/packet.h"
#include "format/air/send/payload.h"
#include "format/air/send/writer.h"
#include "format/air/stream.h"
#include "format/error.h"
#include "format/number.h"

#include <inttypes.h>
#include <stdlib.h>

enum { DEFAULT_PACKET_SIZE = 256, CELLS_AT_ONCE = 256, SCRATCH = CELLS_AT_ONCE * AIR_MAX_CELL };
_Static_assert(SCRATCH >= 8 * AIR_MAX_PACKET, "a packet's bits have to fit");

typedef struct transmission {
    const jscc_air_options *options;
    air_format format;
    air_layout layout;
    uint64_t label;
    uint64_t first_unit, end_unit;
    air_payload_source source;
    uint8_t marks[STREAM_FRAME_CELLS], lead[STREAM_LEAD_BITS];
    int8_t payload[SCRATCH], symbols[SCRATCH];
    buffer packet, out;
} transmission;

static uint32_t choose_format(transmission *job, const jscc_file *file)
{
    const jscc_air_options *options = job->options;
    const uint32_t size =
        options->packet_size != 0 ? options->packet_size : file->header.packet_size;
    job->format = options->format != AIR_ANY ? options->format : size != 0 ? AIR_PACKETS : AIR_BITS;
    if (air_format_is_stream(job->format)) {
        return 0;
    }
    return size != 0 ? size : DEFAULT_PACKET_SIZE;
}

static uint64_t units_with_top_up(uint64_t units, uint64_t millionths)
{
    return units + (units * millionths + NUMBER_MILLION - 1) / NUMBER_MILLION;
}

static jscc_status choose_units(transmission *job, jscc_error *error)
{
    const jscc_air_options *options = job->options;
    const air_layout *layout = &job->layout;
    const bool is_stream = layout->framing.packet_size == 0;
    job->first_unit = options->resumes ? units_with_top_up(layout->units, options->resume) : 0;
    job->end_unit = units_with_top_up(layout->units, options->resume + options->extra);
    if (job->first_unit == job->end_unit) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                           "resume leaves nothing to send without a larger extra");
    }
    if (!is_stream && job->end_unit > PACKET_MAX_COUNT) {
        return FORMAT_FAIL(error, JSCC_ERROR_LIMIT,
                           "it takes %" PRIu64 " packets, and only %d can be numbered: choose a "
                           "larger packet size",
                           job->end_unit, PACKET_MAX_COUNT);
    }
    if (job->end_unit * air_unit_payload(layout->framing) > LAYOUT_MAX_POSITIONS ||
        job->end_unit > (uint64_t)STREAM_MAX_FRAMES * STREAM_FRAME_CELLS) {
        return FORMAT_FAIL(error, JSCC_ERROR_LIMIT, "it is too long for one transmission");
    }
    return JSCC_OK;
}

static jscc_status plan(transmission *job, const jscc_file *file, const jscc_settings *settings,
                        jscc_error *error)
{
    const jscc_air_options *options = job->options;
    const air_framing framing = layout_framing(file, choose_format(job, file));
    if (options->has_callsign && framing.packet_size == 0) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT,
                           "callsign needs the format packets, kiss or hex");
    }
    jscc_status status = layout_init(&job->layout, file, framing, options->is_ordered, error);
    if (status == JSCC_OK) {
        status = choose_units(job, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    job->layout.label.id = options->has_id ? options->id : file->identity & 0xFF;
    job->label = label_pack(&job->layout.label);
    stream_marks(framing.cell_kind, job->marks);
    if (stream_lead_encode((stream_lead){job->label, framing.grade}, job->lead) != CODEC_OK) {
        return FORMAT_FAIL_MEMORY(error);
    }
    const uint32_t each = air_unit_payload(framing);
    return payload_prepare(&job->source, file, &job->layout, job->first_unit * each,
                           job->end_unit * each, settings, error);
}

static void frame_cells(transmission *job, uint64_t first, uint32_t count)
{
    const uint32_t length = air_unit_bits(job->layout.framing);
    const int8_t *payload = job->payload;
    int8_t *symbols = job->symbols;
    for (uint64_t cell = first; cell < first + count; cell++, symbols += length) {
        const int lead_index = stream_lead_index(cell);
        const uint32_t signal =
            stream_signal_whitening(cell) ^ (lead_index < 0 ? 0 : job->lead[lead_index]);
        symbols[0] = job->marks[cell % STREAM_FRAME_CELLS] != 0 ? 1 : -1;
        symbols[stream_signal_place(length)] = signal != 0 ? 1 : -1;
        for (uint32_t i = 0; i < length - AIR_CELL_FRAMING; i++) {
            symbols[stream_payload_place(length, i)] = *payload++;
        }
    }
    write_symbols(&job->out, job->format, job->symbols, (size_t)count * length);
}

static void frame_packet(transmission *job, uint32_t number)
{
    const air_framing framing = job->layout.framing;
    const size_t prefix = job->options->has_callsign ? AX25_HEADER_SIZE : 0;
    job->packet.size = 0;
    buffer_append(&job->packet, job->options->ax25_header, prefix);
    (void)buffer_extend(&job->packet, AIR_PACKET_FRAMING);
    write_symbols(&job->packet, AIR_BITS, job->payload, air_unit_payload(framing));
    if (!job->packet.failed) {
        packet_write_framing(job->packet.bytes + prefix,
                             packet_key(framing.packet_size, job->label), number);
        write_packet(&job->out, job->format, job->packet.bytes, job->packet.size);
    }
}

static jscc_status send_units(transmission *job, jscc_sink sink, void *user, jscc_error *error)
{
    const bool is_stream = job->layout.framing.packet_size == 0;
    const uint32_t each = air_unit_payload(job->layout.framing);
    const uint32_t step = is_stream ? CELLS_AT_ONCE : 1;
    for (uint64_t unit = job->first_unit; unit < job->end_unit; unit += step) {
        const uint32_t count = maths_min((uint32_t)(job->end_unit - unit), step);
        payload_read(&job->source, unit * each, count * each, job->payload);
        job->out.size = 0;
        if (is_stream) {
            frame_cells(job, unit, count);
        } else {
            frame_packet(job, (uint32_t)unit);
        }
        if (job->out.failed || job->packet.failed) {
            return FORMAT_FAIL_MEMORY(error);
        }
        if (!sink(user, job->out.bytes, job->out.size)) {
            return FORMAT_FAIL(error, JSCC_ERROR_CANCELLED, "the transmission was cancelled");
        }
    }
    return JSCC_OK;
}

jscc_status jscc_transmit(const jscc_file *file, const jscc_air_options *options,
                          const jscc_settings *settings, jscc_sink sink, void *user,
                          jscc_error *error)
{
    if (file == NULL || sink == NULL) {
        return FORMAT_FAIL(error, JSCC_ERROR_ARGUMENT, "sending needs a file and a sink");
    }
    transmission *job = codec_alloc(1, sizeof *job);
    if (job == NULL) {
        return FORMAT_FAIL_MEMORY(error);
    }
    job->options = air_options_or_defaults(options);
    jscc_status status = plan(job, file, settings, error);
    if (status == JSCC_OK) {
        status = send_units(job, sink, user, error);
    }
    payload_release(&job->source);
    layout_release(&job->layout);
    buffer_release(&job->packet);
    buffer_release(&job->out);
    free(job);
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
        status = FORMAT_FAIL_MEMORY(error);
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
    jscc_file *received = NULL;
    const bool is_sent =
        file_from_packed(file->packed, file->packed_size, NULL, &received, NULL) == JSCC_OK &&
        jscc_picture_find_metadata(received->shape, name) != NULL;
    jscc_file_free(received);
    return is_sent;
}
