/* The sender's API: the light encoder between a camera and the framing, all in one workspace. */
#include "radio/sender/jscc-sender.h"

#include "codec/base/maths.h"
#include "codec/light/light.h"
#include "radio/framing/staging.h"
#include "radio/framing/units.h"
#include "radio/sender/jpeg_rows.h"
#include "radio/sender/pixels.h"

#include <string.h>

enum {
    DEFAULT_ERROR_RATE = CHANNEL_UNIT / 20,
    /* Positions that are laid out at a time, and bytes of a stream. */
    LONGEST_WALK = 2048,
    STREAM_PIECE = 256
};

struct jscc_sender {
    light_encoder encoder;
    air_transmission air;
    jscc_sender_config config;
    uint32_t rows_taken;
    bool is_planned, is_cut;
    uint8_t *row;
    /* Through a pointer, so that a program that has no JPEG links no decoder. */
    const uint8_t *(*next_row)(jscc_sender *sender);
    jpeg_rows *jpeg;
    /* The codewords' bits for as many units as the plan has, from `first_unit` on. */
    uint8_t *bits;
    uint32_t first_unit, unit_count, excerpts_ready, bits_used;
    uint8_t *stream_piece;
};

static bool read_channel(jscc_sender_channel given, codec_channel *channel)
{
    _Static_assert(JSCC_SENDER_ERASURE - JSCC_SENDER_CLEAN == CHANNEL_ERASURE, "the same order");
    if (given.kind != JSCC_SENDER_DEFAULT) {
        *channel =
            (codec_channel){(codec_channel_kind)(given.kind - JSCC_SENDER_CLEAN), given.millionths};
    }
    return (given.kind != JSCC_SENDER_DEFAULT || given.millionths == 0) &&
           codec_channel_is_valid(*channel) &&
           channel_moments_of(*channel).capacity >= CHANNEL_LEAST_CAPACITY;
}

static bool read_config(const jscc_sender_config *config, light_plan *plan)
{
    if (config == NULL || config->width - 1 >= CODEC_MAX_SIDE ||
        config->height - 1 >= CODEC_MAX_SIDE || (uint32_t)config->input > JSCC_SENDER_JPEG ||
        config->size > LIGHT_MAX_PAYLOAD / 8 || config->format_version > CODEC_FORMAT_VERSION ||
        (config->packet_size != 0 &&
         (config->packet_size < AIR_MIN_PACKET || config->packet_size > AIR_MAX_PACKET))) {
        return false;
    }
    *plan = (light_plan){.width = config->width,
                         .height = config->height,
                         .components = config->input == JSCC_SENDER_GREY ? 1 : 3,
                         .channel = {CHANNEL_BSC, DEFAULT_ERROR_RATE},
                         .packet_size = config->packet_size,
                         .packet_bits = air_packet_bits(config->packet_size),
                         .keeps_first_margins = config->format_version == 1};
    if (!read_channel(config->channel, &plan->channel)) {
        return false;
    }
    if (config->worst.kind == JSCC_SENDER_DEFAULT) {
        plan->worst = channel_default_worst(plan->channel);
    }
    if (!read_channel(config->worst, &plan->worst)) {
        return false;
    }
    plan->payload = (uint32_t)air_payload(8 * config->size, plan->packet_size, plan->worst);
    return channel_moments_of(plan->worst).capacity <= channel_moments_of(plan->channel).capacity;
}

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* Gives the bytes that it takes. After what lasts comes scratch, which each stage has to itself. */
static size_t lay_out(jscc_sender *sender, const light_plan *plan, void *start)
{
    memory_carver lasting = {start, 0};
    (void)carve(&lasting, 1, sizeof *sender);
    const light_scratch scratch = light_open(&sender->encoder, plan, &lasting);
    const uint32_t words = sender->encoder.state.most_codewords + 1;
    sender->air.excerpts = carve(&lasting, words, sizeof(air_excerpt));
    sender->air.layout.sums = carve(&lasting, words, sizeof(uint32_t));
    sender->encoder.scratch = carve(&lasting, 0, 0);

    memory_carver taking = lasting;
    (void)carve(&taking, scratch.taking, 1);
    sender->row = carve(&taking, plan->width, LIGHT_MAX_COMPONENTS);

    memory_carver sending = lasting;
    sender->air.layout.longest_walk = LONGEST_WALK;
    sender->air.layout.places = carve(&sending, 2 * LONGEST_WALK, sizeof(uint32_t));
    sender->stream_piece = carve(&sending, STREAM_PIECE, 1);
    (void)carve(
        &sending,
        larger(scratch.generating, sending.used - lasting.used) - (sending.used - lasting.used), 1);
    /* Each codeword's bits start on a byte. */
    sender->bits = carve(&sending, plan->payload / 8 + words + 1, 1);
    if (sender->config.input == JSCC_SENDER_JPEG) {
        sender->jpeg = jpeg_rows_carve(plan->width, &taking);
    }
    (void)carve(&lasting, scratch.planning, 1);
    return larger(larger(taking.used, sending.used), lasting.used);
}

static size_t workspace_for(const jscc_sender_config *config, const light_plan *plan)
{
    jscc_sender sender = {.config = *config};
    return lay_out(&sender, plan, NULL) | (CARVE_ALIGNMENT - 1); /* with room to align it */
}

size_t jscc_sender_workspace(const jscc_sender_config *config)
{
    light_plan plan;
    return read_config(config, &plan) ? workspace_for(config, &plan) : 0;
}

static jscc_sender_status start(jscc_sender **result, const jscc_sender_config *config,
                                const light_plan *plan, uint8_t *workspace, size_t workspace_size)
{
    if (workspace == NULL || workspace_size < workspace_for(config, plan)) {
        return JSCC_SENDER_ERROR_WORKSPACE;
    }
    workspace += -(uintptr_t)workspace % CARVE_ALIGNMENT;
    jscc_sender *sender = (void *)workspace;
    memset(sender, 0, sizeof *sender);
    sender->config = *config;
    (void)lay_out(sender, plan, workspace);
    if (plan->payload < light_least_payload(&sender->encoder)) {
        return JSCC_SENDER_ERROR_BUDGET;
    }
    light_start(&sender->encoder);
    *result = sender;
    return JSCC_SENDER_OK;
}

jscc_sender_status jscc_sender_start(jscc_sender **sender, const jscc_sender_config *config,
                                     void *workspace, size_t workspace_size)
{
    light_plan plan;
    *sender = NULL;
    if (!read_config(config, &plan) || config->input == JSCC_SENDER_JPEG) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    return start(sender, config, &plan, workspace, workspace_size);
}

static const uint8_t *next_jpeg_row(jscc_sender *sender)
{
    jpeg_rows_next(sender->jpeg, sender->row);
    sender->is_cut =
        sender->rows_taken + 1 == sender->config.height && !jpeg_scan_is_whole(&sender->jpeg->scan);
    return sender->row;
}

jscc_sender_status jscc_sender_start_jpeg(jscc_sender **sender, const jscc_sender_config *config,
                                          const void *jpeg, size_t jpeg_size, void *workspace,
                                          size_t workspace_size)
{
    *sender = NULL;
    if (config == NULL || jpeg == NULL) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    jpeg_frame frame;
    jscc_sender_status status = jpeg_frame_read(&frame, jpeg, jpeg_size);
    if (status != JSCC_SENDER_OK) {
        return status;
    }
    jscc_sender_config own = *config;
    own.width = frame.width;
    own.height = frame.height;
    own.input = JSCC_SENDER_JPEG;
    light_plan plan;
    if (!read_config(&own, &plan)) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    plan.components = frame.components;
    status = start(sender, &own, &plan, workspace, workspace_size);
    if (status == JSCC_SENDER_OK) {
        jpeg_rows_start((*sender)->jpeg, &frame);
        (*sender)->next_row = next_jpeg_row;
    }
    return status;
}

jscc_sender_status jscc_sender_push_rows(jscc_sender *sender, const void *rows, uint32_t count,
                                         size_t stride)
{
    if (sender == NULL || rows == NULL || sender->jpeg != NULL) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    const jscc_sender_config *config = &sender->config;
    const size_t row_size = pixels_row_size(config->input, config->width);
    stride = stride != 0 ? stride : row_size;
    if (stride < row_size) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    if (count > config->height - sender->rows_taken) {
        return JSCC_SENDER_ERROR_ROWS;
    }
    for (size_t y = 0; y < count; y++, sender->rows_taken++) {
        light_take_row(&sender->encoder,
                       pixels_unpack(config->input, (const uint8_t *)rows + y * stride,
                                     config->width, sender->row));
    }
    return JSCC_SENDER_OK;
}

static void plan_units(jscc_sender *sender)
{
    const light_encoder *encoder = &sender->encoder;
    const jscc_sender_config *config = &sender->config;
    const air_picture picture = {&encoder->state.header, encoder->packed_size,
                                 label_identity(encoder->packed, encoder->packed_size)};
    /* No budget that is allowed is too long for a transmission. */
    (void)layout_plan(&sender->air.layout, picture, layout_framing(picture, config->packet_size),
                      config->is_progressive);
    if (config->is_progressive && config->format_version != 1) {
        staging_choose(&sender->air.layout, picture);
    }
    units_open(&sender->air, config->has_id ? config->id : picture.identity & 0xFF);
    sender->is_planned = true;
}

/* Does a part of the picture's work, or of generating the bits for this unit. */
static jscc_sender_status prepare(jscc_sender *sender, uint32_t unit)
{
    if (sender->rows_taken < sender->config.height) {
        if (sender->next_row == NULL) {
            return JSCC_SENDER_ERROR_ROWS;
        }
        light_take_row(&sender->encoder, sender->next_row(sender));
        sender->rows_taken++;
        return JSCC_SENDER_BUSY;
    }
    if (!sender->is_planned) {
        if (!light_plan_more(&sender->encoder)) {
            plan_units(sender);
        }
        return JSCC_SENDER_BUSY;
    }
    const air_layout *layout = &sender->air.layout;
    if (unit - sender->first_unit >= sender->unit_count) {
        const uint32_t limit = units_limit(layout->framing);
        if (unit >= limit) {
            return JSCC_SENDER_ERROR_ARGUMENT;
        }
        sender->first_unit = unit - unit % (uint32_t)layout->units;
        sender->unit_count = maths_min((uint32_t)layout->units, limit - sender->first_unit);
        sender->excerpts_ready = 0;
        sender->bits_used = 0;
        units_select(&sender->air, sender->first_unit, sender->unit_count);
    }
    if (sender->excerpts_ready > layout->codeword_count) {
        return JSCC_SENDER_OK;
    }
    air_excerpt *excerpt = &sender->air.excerpts[sender->excerpts_ready];
    excerpt->bits = sender->bits + sender->bits_used;
    light_generate(&sender->encoder, sender->excerpts_ready++, excerpt->offset, excerpt->count,
                   excerpt->bits);
    sender->bits_used += (uint32_t)bits_bytes(excerpt->count);
    return JSCC_SENDER_BUSY;
}

jscc_sender_status jscc_sender_step(jscc_sender *sender)
{
    if (sender == NULL) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    const jscc_sender_status status = prepare(sender, sender->first_unit);
    return status == JSCC_SENDER_OK && sender->is_cut ? JSCC_SENDER_ERROR_JPEG_CUT : status;
}

uint32_t jscc_sender_packet_count(const jscc_sender *sender)
{
    return sender != NULL && sender->config.packet_size != 0 ? (uint32_t)sender->air.layout.units
                                                             : 0;
}

uint32_t jscc_sender_byte_count(const jscc_sender *sender)
{
    return sender != NULL ? (uint32_t)sender->air.layout.units *
                                (air_unit_bits(sender->air.layout.framing) / 8)
                          : 0;
}

jscc_sender_status jscc_sender_packet(jscc_sender *sender, uint32_t number, uint8_t *packet)
{
    if (sender == NULL || packet == NULL || sender->config.packet_size == 0) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    const jscc_sender_status status = prepare(sender, number);
    if (status == JSCC_SENDER_OK) {
        units_write(&sender->air, number, 1, packet);
    }
    return status;
}

jscc_sender_status jscc_sender_stream(jscc_sender *sender, uint32_t offset, uint8_t *bytes,
                                      size_t capacity, size_t *written)
{
    *written = 0;
    if (sender == NULL || bytes == NULL || capacity == 0 || sender->config.packet_size != 0) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    const uint32_t cell_size = air_unit_bits(sender->air.layout.framing) / 8;
    const uint32_t cell = offset / cell_size;
    const uint32_t skipped = offset % cell_size;
    const jscc_sender_status status = prepare(sender, cell);
    if (status == JSCC_SENDER_OK) {
        const uint32_t wanted = capacity < STREAM_PIECE ? (uint32_t)capacity : STREAM_PIECE;
        const uint32_t cells = maths_min(
            maths_min(maths_divide_up(skipped + wanted, cell_size), STREAM_PIECE / cell_size),
            sender->first_unit + sender->unit_count - cell);
        units_write(&sender->air, cell, cells, sender->stream_piece);
        *written = maths_min(wanted, cells * cell_size - skipped);
        memcpy(bytes, sender->stream_piece + skipped, *written);
    }
    return status;
}

const char *jscc_sender_status_text(jscc_sender_status status)
{
    static const char *const texts[] = {
        "done",
        "more work is to be done",
        "an argument is out of range",
        "the workspace is too small",
        "no picture fits this size",
        "too many rows, or too few so far",
        "the input is no JPEG, or ends before its first pixel",
        "the JPEG is not a baseline one in grey or YCbCr, with its tables and one scan",
        "the JPEG is cut or damaged"};
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}
