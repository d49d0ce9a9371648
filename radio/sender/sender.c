/* The sender's API: the light encoder between a camera and the framing, all in one workspace. */
#include "radio/sender/jscc-sender.h"

#include "codec/base/maths.h"
#include "codec/light/light.h"
#include "radio/framing/caption.h"
#include "radio/framing/staging.h"
#include "radio/framing/units.h"
#include "radio/sender/jpeg_rows.h"
#include "radio/sender/pixels.h"

#include <string.h>

enum {
    DEFAULT_ERROR_RATE = CHANNEL_UNIT / 20,
    /* Positions that are laid out at a time, and bytes of a stream. */
    LONGEST_WALK = 2000,
    STREAM_PIECE = 256,
    /* Rows come only once, and a board that takes them has no picture to keep. */
    COEFFICIENTS_FOR_ROWS = 13000
};

_Static_assert(sizeof ITEM_TURN + 3 + CAPTION_MAX_BYTES <= LIGHT_LATE_ATTACHMENT, "it has room");

struct jscc_sender {
    light_encoder encoder;
    air_transmission air;
    jscc_sender_config config;
    picture_caption caption;
    uint8_t attachment[LIGHT_LATE_ATTACHMENT];
    bool is_planned, is_cut;
    uint8_t *row;
    /* Through a pointer, so that a program that has no JPEG links no decoder. */
    const uint8_t *(*next_row)(jscc_sender *sender);
    jpeg_frame frame;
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
                         .version = config->format_version,
                         .takes_rows_twice = config->input == JSCC_SENDER_JPEG};
    plan->affordable_coefficients = plan->takes_rows_twice ? 0 : COEFFICIENTS_FOR_ROWS;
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

static void carve_rows(jscc_sender *sender, uint32_t width, memory_carver *memory)
{
    sender->row = carve(memory, width, LIGHT_MAX_COMPONENTS);
    if (sender->config.input == JSCC_SENDER_JPEG) {
        sender->jpeg = jpeg_rows_carve(width, memory);
    }
}

/* Gives the bytes that it takes. */
static size_t lay_out(jscc_sender *sender, light_plan plan, void *start)
{
    memory_carver rows = {0};
    carve_rows(sender, plan.width, &rows);
    plan.row_scratch = rows.used;
    memory_carver own = {start, 0};
    (void)carve(&own, 1, sizeof *sender);
    light_memory shared = light_open(&sender->encoder, &plan, own);
    carve_rows(sender, plan.width, &shared.row_scratch);

    sender->air.layout.longest_walk = LONGEST_WALK;
    sender->air.layout.places = carve(&shared.idle, 2 * LONGEST_WALK, sizeof(uint32_t));
    sender->stream_piece = carve(&shared.idle, STREAM_PIECE, 1);

    memory_carver sending = carve_further(shared.idle, shared.spare);
    const uint32_t words = sender->encoder.state.most_codewords + 1;
    sender->air.excerpts = carve(&sending, words, sizeof(air_excerpt));
    sender->air.layout.sums = carve(&sending, words, sizeof(uint32_t));
    /* Each codeword's bits start on a byte. */
    sender->bits = carve(&sending, plan.payload / 8 + words + 1, 1);
    return sending.used > shared.end ? sending.used : shared.end;
}

static size_t workspace_for(const jscc_sender_config *config, const light_plan *plan)
{
    jscc_sender sender = {.config = *config};
    return lay_out(&sender, *plan, NULL) | (CARVE_ALIGNMENT - 1); /* with room to align it */
}

size_t jscc_sender_workspace(const jscc_sender_config *config)
{
    light_plan plan;
    return read_config(config, &plan) ? workspace_for(config, &plan) : 0;
}

/* Gives the header the JPEG's turn and this caption. False if no picture then fits the size. */
static bool attach(jscc_sender *sender, const picture_caption *caption)
{
    uint8_t *to = sender->attachment;
    if (sender->frame.turn > 1) {
        const size_t length = sizeof ITEM_TURN - 1;
        *to++ = (uint8_t)length;
        to = (uint8_t *)memcpy(to, ITEM_TURN, length) + length;
        *to++ = 1;
        *to++ = (uint8_t)('0' + sender->frame.turn);
    }
    *to = 0; /* between the items and any records */
    const uint32_t records = caption_pack(caption, to + 1);
    light_state *state = &sender->encoder.state;
    state->header.attachment = sender->attachment;
    state->header.attachment_size = (uint32_t)(to - sender->attachment) + (records > 0) + records;
    return state->payload >= light_least_payload(&sender->encoder);
}

static jscc_sender_status start(jscc_sender **result, const jscc_sender_config *config,
                                const light_plan *plan, const jpeg_frame *frame, uint8_t *workspace,
                                size_t workspace_size)
{
    if (workspace == NULL || workspace_size < workspace_for(config, plan)) {
        return JSCC_SENDER_ERROR_WORKSPACE;
    }
    workspace += -(uintptr_t)workspace % CARVE_ALIGNMENT;
    jscc_sender *sender = (void *)workspace;
    memset(sender, 0, sizeof *sender);
    sender->config = *config;
    sender->frame = *frame;
    (void)lay_out(sender, *plan, workspace);
    if (!attach(sender, &sender->caption)) {
        return JSCC_SENDER_ERROR_BUDGET;
    }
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
    return start(sender, config, &plan, &(jpeg_frame){0}, workspace, workspace_size);
}

static const uint8_t *next_jpeg_row(jscc_sender *sender)
{
    const uint32_t y = sender->encoder.rows_taken % sender->frame.height;
    if (y == 0) {
        jpeg_rows_start(sender->jpeg, &sender->frame);
    }
    jpeg_rows_next(sender->jpeg, sender->row);
    sender->is_cut = sender->jpeg->is_damaged;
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
    status = start(sender, &own, &plan, &frame, workspace, workspace_size);
    if (status == JSCC_SENDER_OK) {
        (*sender)->next_row = next_jpeg_row;
    }
    return status;
}

static bool takes_caption(const jscc_sender *sender)
{
    return sender != NULL && sender->encoder.sweeps == 0 && sender->config.format_version != 1;
}

static jscc_sender_status change_caption(jscc_sender *sender, const picture_caption *caption)
{
    if (!attach(sender, caption)) {
        (void)attach(sender, &sender->caption);
        return JSCC_SENDER_ERROR_BUDGET;
    }
    sender->caption = *caption;
    return JSCC_SENDER_OK;
}

jscc_sender_status jscc_sender_set_name(jscc_sender *sender, const char *name)
{
    if (!takes_caption(sender) || name == NULL) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    size_t length = 0;
    while (length <= CAPTION_MAX_NAME && name[length] != '\0') {
        length++;
    }
    if (!caption_is_name(name, length)) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    picture_caption caption = sender->caption;
    memcpy(caption.sender, name, length + 1);
    return change_caption(sender, &caption);
}

jscc_sender_status jscc_sender_set_time(jscc_sender *sender, uint32_t seconds)
{
    if (!takes_caption(sender)) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    picture_caption caption = sender->caption;
    caption.taken = seconds;
    return change_caption(sender, &caption);
}

jscc_sender_status jscc_sender_set_position(jscc_sender *sender, int32_t latitude,
                                            int32_t longitude, int32_t metres)
{
    const caption_position position = {true, metres != JSCC_SENDER_NO_ALTITUDE, latitude, longitude,
                                       metres};
    if (!takes_caption(sender) || !caption_is_position(position)) {
        return JSCC_SENDER_ERROR_ARGUMENT;
    }
    picture_caption caption = sender->caption;
    caption.position = position;
    return change_caption(sender, &caption);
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
    if (count > config->height - sender->encoder.rows_taken) {
        return JSCC_SENDER_ERROR_ROWS;
    }
    for (size_t y = 0; y < count; y++) {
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
    if (sender->encoder.rows_taken < sender->encoder.rows_wanted) {
        if (sender->next_row == NULL) {
            return JSCC_SENDER_ERROR_ROWS;
        }
        light_take_row(&sender->encoder, sender->next_row(sender));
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
        "the JPEG is not a baseline one of 8 bits, in grey or colour",
        "the JPEG is cut or damaged"};
    return (size_t)status < sizeof texts / sizeof *texts ? texts[status] : "unknown status";
}
