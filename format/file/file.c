/* Making a file from its header, and what the public API tells about it. */
#include "format/file/file.h"

#include "codec/base/error.h"
#include "codec/base/memory.h"
#include "codec/code/block.h"
#include "codec/profiles/profiles.h"
#include "format/base/scoped.h"
#include "format/picture/picture.h"
#include "format/picture/turn.h"
#include "format/settings/settings.h"
#include "radio/framing/budget.h"
#include "radio/framing/label.h"
#include "radio/framing/voice.h"

#include <assert.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

uint64_t file_identity(const uint8_t *packed, uint32_t size)
{
    return label_identity(packed, size);
}

uint32_t file_codeword_bits(const jscc_file *file, uint32_t codeword)
{
    return codeword == 0 ? codec_block_bits(file->packed_size, file->header.header_expansion)
                         : file->header.codewords[codeword - 1].channel_bits;
}

/* Returns the channel bits of all layers. */
static uint64_t describe_layers(jscc_file *file)
{
    const codec_header *header = &file->header;
    uint64_t total = 0;
    for (uint32_t i = 0; i < header->layer_count; i++) {
        const codec_layer *source = &header->layers[i];
        jscc_layer *layer = &file->layers[i];
        *layer = (jscc_layer){.is_sign = source->kind == LAYER_SIGN,
                              .plane = source->plane,
                              .codewords = source->codeword_count,
                              .entropy_bits = source->entropy_bits};
        for (uint32_t word = 0; word < source->codeword_count; word++) {
            layer->source_length += header->codewords[source->first_codeword + word].source_length;
            layer->channel_bits += header->codewords[source->first_codeword + word].channel_bits;
        }
        total += layer->channel_bits;
    }
    return total;
}

static uint64_t planned_air_bits(const codec_header *header, uint64_t payload)
{
    if (!header_has_residual(header)) {
        return air_bits(payload, header->packet_size, header->worst);
    }
    return header->residual.channel.kind == CHANNEL_VOICE
               ? voice_units_for(payload) * AIR_VOICE_UNIT
               : payload;
}

static void describe(jscc_file *file)
{
    const codec_header *header = &file->header;
    const uint64_t header_bits = file_codeword_bits(file, 0);
    const uint64_t payload = header_bits + describe_layers(file);
    const uint32_t psnr =
        header->layer_count > 0 ? header->layers[header->layer_count - 1].psnr : header->base_psnr;
    const bool has_cells = header_has_residual(header);
    channel_spec_print(has_cells ? header->residual.channel : header->channel, file->channel_text);
    channel_spec_print(has_cells ? header->residual.worst : header->worst, file->worst_text);
    (void)snprintf(file->identity_text, sizeof file->identity_text, "%016" PRIx64, file->identity);
    file->payload_bits = payload;
    file->info = (jscc_info){
        .picture = file->shape,
        .profile = codec_profile_info_of(header->profile)->name,
        .channel = file->channel_text,
        .worst = file->worst_text,
        .identity = file->identity_text,
        .format_version = header->version,
        .is_lossless = psnr == CODEC_PSNR_EXACT,
        .step = codec_step(header),
        .psnr = psnr == CODEC_PSNR_EXACT ? INFINITY : (double)psnr / CODEC_PSNR_UNIT,
        .packet_size = header->packet_size,
        .air_bits = planned_air_bits(header, payload),
        .source_bits = codec_source_bits(header),
        .header_bits = header_bits,
        .layer_count = header->layer_count,
        .has_joint_layers = header_is_joint(header),
        .sender = file->caption.sender,
        .taken = file->taken_text,
        .position = file->position_text,
        .latitude = NAN,
        .longitude = NAN,
        .altitude = NAN,
        .seconds = voice_seconds_of(voice_units_for(payload)),
        .residual = (double)header->residual.share / RESIDUAL_WHOLE_SHARE,
    };
}

byte_cursor file_record(const codec_header *header, record_kind kind)
{
    byte_cursor rest = {header->attachment, header->attachment_size,
                        header->version < RECORDS_VERSION};
    for (uint64_t name_length; (name_length = cursor_number(&rest, 1)) != 0 && !rest.failed;) {
        cursor_take(&rest, name_length);
        cursor_take(&rest, cursor_varint(&rest));
    }
    for (uint64_t last = 0; last < kind && !rest.failed;) {
        const uint64_t own = cursor_number(&rest, 1);
        byte_cursor record = {.left = cursor_varint(&rest)};
        record.bytes = cursor_take(&rest, record.left);
        if (own == kind && !rest.failed) {
            return record;
        }
        last = own > last ? own : UINT64_MAX;
    }
    return (byte_cursor){.failed = true};
}

uint32_t file_turn_of(const jscc_picture *picture)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_TURN);
    const int turn = item != NULL && item->size == 1 ? *(const char *)item->bytes - '0' : 0;
    return turn > TURN_NONE && turn <= TURN_LAST ? (uint32_t)turn : TURN_NONE;
}

static void unpack_position(jscc_file *file)
{
    byte_cursor record = file_record(&file->header, RECORD_POSITION);
    caption_position position = {.is_known = true, .has_altitude = record.left > 8};
    position.latitude = (int32_t)cursor_number(&record, 4);
    position.longitude = (int32_t)cursor_number(&record, 4);
    position.metres = position.has_altitude ? (int32_t)(cursor_number(&record, 3) << 8) / 256 : 0;
    if (record.failed || !caption_is_position(position)) {
        return;
    }
    file->caption.position = position;
    file->info.latitude = (double)position.latitude / CAPTION_DEGREE;
    file->info.longitude = (double)position.longitude / CAPTION_DEGREE;
    file->info.altitude = position.has_altitude ? (double)position.metres : NAN;
    char angles[2][NUMBER_SIZE];
    number_print_millionths(position.latitude, angles[0]);
    number_print_millionths(position.longitude, angles[1]);
    (void)snprintf(file->position_text, sizeof file->position_text,
                   position.has_altitude ? "%s,%s,%" PRId32 : "%s,%s", angles[0], angles[1],
                   position.metres);
}

static void unpack_caption(jscc_file *file)
{
    const byte_cursor name = file_record(&file->header, RECORD_SENDER);
    if (!name.failed && caption_is_name((const char *)name.bytes, name.left)) {
        memcpy(file->caption.sender, name.bytes, name.left);
    }
    byte_cursor taken = file_record(&file->header, RECORD_TAKEN);
    file->caption.taken = (uint32_t)cursor_number(&taken, 4);
    instant_print((instant)file->caption.taken * 1000, file->taken_text);
    unpack_position(file);
}

static jscc_status unpack_attachment(jscc_file *file, const jscc_settings *settings,
                                     jscc_error *error)
{
    byte_cursor source = {file->header.attachment, file->header.attachment_size, false};
    jscc_status status = JSCC_OK;
    while (status == JSCC_OK && source.left > 0) {
        status = metadata_unpack(&source, settings, file->shape, error);
    }
    file->turn = file_turn_of(file->shape);
    file->shape->width = turn_format(file->header.format, file->turn).width;
    file->shape->height = turn_format(file->header.format, file->turn).height;
    return status == JSCC_ERROR_DAMAGED ? JSCC_OK : status;
}

/* Other bytes may unpack to the same header, but the XML could not give their identity back. */
static jscc_status pack_again(jscc_file *file, const uint8_t *packed, uint32_t size,
                              jscc_error *error)
{
    const jscc_status status =
        codec_header_pack(&file->header, &file->packed, &file->packed_size, error);
    if (status == JSCC_OK &&
        (file->packed_size != size || memcmp(file->packed, packed, size) != 0)) {
        return JSCC_FAIL(error, JSCC_ERROR_DAMAGED, "the header is not packed as the format asks");
    }
    return status;
}

static jscc_status fill(jscc_file *file, const uint8_t *packed, uint32_t size,
                        const jscc_settings *settings, jscc_error *error)
{
    jscc_status status = codec_header_unpack(
        packed, size, &settings_or_defaults(settings)->runtime.limits, &file->header, error);
    if (status == JSCC_OK) {
        status = pack_again(file, packed, size, error);
    }
    if (status != JSCC_OK) {
        return status;
    }
    file->shape = picture_adopt(&file->header.format, NULL);
    file->layers = codec_alloc(file->header.layer_count, sizeof *file->layers);
    if (file->shape == NULL || file->layers == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    file->identity = file_identity(packed, size);
    describe(file);
    unpack_caption(file);
    return unpack_attachment(file, settings, error);
}

jscc_status file_from_packed(const uint8_t *packed, uint32_t size, const jscc_settings *settings,
                             jscc_file **file, jscc_error *error)
{
    *file = codec_alloc(1, sizeof **file);
    if (*file == NULL) {
        return JSCC_FAIL_MEMORY(error);
    }
    const jscc_status status = fill(*file, packed, size, settings, error);
    if (status != JSCC_OK) {
        jscc_file_free(*file);
        *file = NULL;
    }
    return status;
}

jscc_status file_refuse_version(uint32_t version, jscc_error *error)
{
    return JSCC_FAIL(error, JSCC_ERROR_VERSION,
                     "the file needs a later version of jscc: it is in format version %u, and "
                     "this one reads up to %d",
                     version, CODEC_FORMAT_VERSION);
}

jscc_status file_from_header(const codec_header *header, const jscc_settings *settings,
                             jscc_file **file, jscc_error *error)
{
    *file = NULL;
    SCOPED uint8_t *packed = NULL;
    uint32_t size = 0;
    jscc_status packing =
        codec_header_validate(header, &settings_or_defaults(settings)->runtime.limits, error);
    if (packing == JSCC_OK) {
        packing = codec_header_pack(header, &packed, &size, error);
    }
    return packing == JSCC_OK ? file_from_packed(packed, size, settings, file, error) : packing;
}

void jscc_file_free(jscc_file *file)
{
    if (file == NULL) {
        return;
    }
    for (size_t i = 0; i < file->reception_count; i++) {
        free(file->receptions[i]);
    }
    for (size_t i = 0; i < file->kept_count; i++) {
        buffer_release(&file->kept_chunks[i]);
    }
    codec_header_release(&file->header);
    jscc_picture_free(file->shape);
    buffer_release(&file->xml);
    free(file->packed);
    free(file->receptions);
    free(file->layers);
    free(file->captures);
    free(file);
}

void file_note_damage(jscc_file *file, jscc_damage code, uint64_t count, const char *format, ...)
{
    if (count == 0) {
        return;
    }
    assert(file->damage_count < FILE_MAX_DAMAGE); /* each code is noted at most once */
    file_damage *fault = &file->damage[file->damage_count++];
    *fault = (file_damage){.code = code, .count = count};
    va_list arguments;
    va_start(arguments, format);
    error_explain_list(&fault->sentence, format, arguments);
    va_end(arguments);
}

const jscc_info *jscc_file_info(const jscc_file *file)
{
    return &file->info;
}

size_t jscc_file_short_layers(const jscc_file *file)
{
    size_t count = 0;
    for (uint32_t index = 0; index < file->header.layer_count; index++) {
        count += header_layer_is_short(&file->header, &file->header.layers[index]);
    }
    return count;
}

const jscc_layer *jscc_file_layer(const jscc_file *file, size_t index)
{
    return index < file->info.layer_count ? &file->layers[index] : NULL;
}

const jscc_capture *jscc_file_capture(const jscc_file *file, size_t index)
{
    return index < file->info.capture_count ? &file->captures[index] : NULL;
}

const char *jscc_file_damage(const jscc_file *file, size_t index)
{
    return index < file->damage_count ? file->damage[index].sentence.message : NULL;
}

jscc_damage jscc_file_damage_code(const jscc_file *file, size_t index, uint64_t *count)
{
    const bool exists = index < file->damage_count;
    if (count != NULL) {
        *count = exists ? file->damage[index].count : 0;
    }
    return exists ? file->damage[index].code : JSCC_DAMAGE_NONE;
}
