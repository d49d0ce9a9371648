#include "format/coding/attachment.h"

#include "codec/base/error.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "format/base/scoped.h"
#include "format/coding/records/gaps.h"
#include "format/coding/records/low_bits.h"
#include "format/picture/items.h"
#include "format/picture/picture.h"
#include "format/picture/roles.h"
#include "format/picture/turn.h"
#include "format/settings/settings.h"

#include <stdlib.h>
#include <string.h>

/* The header's own facts need the other half. */
enum { ROOM = CODEC_MAX_HEADER_BYTES / 2 };
enum { MEANING_VERSION = 3 };

static const double DECIBELS_PER_BIT = 6.0206;

/* Without these a receiver would take the samples for something else. */
static bool gives_meaning(const char *name, const jscc_settings *settings)
{
    static const char *const names[] = {ITEM_RANGE, ITEM_STORED,         ITEM_EXCEPTIONS,
                                        ITEM_GAMMA, ITEM_CHROMATICITIES, ITEM_TURN};
    for (size_t i = 0; i < sizeof names / sizeof *names; i++) {
        if (strcmp(name, names[i]) == 0) {
            return true;
        }
    }
    return settings_target(settings) == SIZE_LOSSLESS && strcmp(name, ITEM_MAXVAL) == 0;
}

/* The same for single cards and chunks. */
static void add_meaning(const jscc_picture *picture, attachment *made)
{
    for (const role_item *item = role_items; item < role_items + ROLE_ITEM_COUNT; item++) {
        if (item->meaning_name != NULL && (roles_in(picture, item) & ROLE_MEANING)) {
            SCOPED_BUFFER value = {0};
            roles_append_meaning(picture, item, &value);
            metadata_pack(&(jscc_metadata){item->meaning_name, value.bytes, value.size},
                          &made->bytes);
            made->bytes.failed |= value.failed;
            made->least_version = MEANING_VERSION;
        }
    }
}

static jscc_status make_record(const jscc_picture *picture, const jscc_settings *settings,
                               const codec_picture *pixels, codec_picture *coded, buffer *record,
                               jscc_error *error)
{
    const jscc_metadata *valid = jscc_picture_find_metadata(picture, ITEM_VALID);
    if (settings_target(settings) == SIZE_LOSSLESS) {
        if (settings->format_version >= RECORDS_VERSION) {
            low_bits_remove(pixels, coded, record);
        }
    } else if (valid != NULL &&
               !gaps_remove(pixels, (const char *)valid->bytes, ROOM / 2, coded, record)) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "its no-data samples are too scattered to be listed in %d bytes; "
                         "lossless keeps them",
                         ROOM / 2);
    }
    if (record->failed) {
        return JSCC_FAIL_MEMORY(error);
    }
    return record->size == 0
               ? JSCC_OK
               : settings_allow_version(settings, RECORDS_VERSION,
                                        "lossy coding of no-data samples or outliers", error);
}

/* Version 1 would derive the stored samples from these items, and overlook the exceptions. */
static bool misleads_version_1(const jscc_picture *picture)
{
    return jscc_picture_find_metadata(picture, ITEM_EXCEPTIONS) != NULL &&
           (jscc_picture_find_metadata(picture, ITEM_RANGE) != NULL ||
            jscc_picture_find_metadata(picture, ITEM_PREMULTIPLIED) != NULL);
}

/* What was done to the samples, if anything, and then the caption. */
static jscc_status add_records(attachment *made, const buffer *record,
                               const jscc_settings *settings, jscc_error *error)
{
    const picture_caption *caption = &settings->caption;
    uint8_t packed[CAPTION_MAX_BYTES];
    const uint32_t size = caption_pack(caption, packed);
    if (record->size + size == 0) {
        return JSCC_OK;
    }
    made->least_version = maths_max(made->least_version, RECORDS_VERSION);
    buffer_append_number(&made->bytes, 0, 1);
    if (record->size > 0) {
        const bool is_lossless = settings_target(settings) == SIZE_LOSSLESS;
        buffer_append_number(&made->bytes, is_lossless ? RECORD_LOW_BITS : RECORD_GAPS, 1);
        buffer_append_varint(&made->bytes, record->size);
        buffer_append(&made->bytes, record->bytes, record->size);
    }
    buffer_append(&made->bytes, packed, size);
    const char *first = caption->sender[0] != '\0' ? "sender"
                        : caption->taken != 0      ? "taken"
                                                   : "position";
    return settings_allow_version(settings, RECORDS_VERSION, first, error);
}

jscc_status attachment_make(const jscc_picture *picture, const jscc_settings *settings,
                            codec_picture *pixels, attachment *made, jscc_error *error)
{
    *made = (attachment){0};
    const uint32_t turn = file_turn_of(picture);
    if (turn != TURN_NONE) {
        const codec_picture upright = *pixels;
        made->turned = codec_alloc(picture_sample_count(&upright.format), sizeof(uint16_t));
        if (made->turned == NULL) {
            return JSCC_FAIL_MEMORY(error);
        }
        *pixels = (codec_picture){turn_format(upright.format, turn), made->turned, 0};
        turn_samples(&upright, turn_inverse(turn), pixels);
    }
    for (size_t i = 0; i < metadata_count(picture); i++) {
        const jscc_metadata *item = jscc_picture_metadata(picture, i);
        if (settings->air_metadata || gives_meaning(item->name, settings)) {
            metadata_pack(item, &made->bytes);
        }
    }
    if (!settings->air_metadata && settings->format_version >= MEANING_VERSION) {
        add_meaning(picture, made);
    }
    codec_picture coded = {.format = pixels->format};
    buffer record = {0};
    jscc_status status = make_record(picture, settings, pixels, &coded, &record, error);
    if (status == JSCC_OK && misleads_version_1(picture)) {
        made->least_version = maths_max(made->least_version, RECORDS_VERSION);
        status =
            settings_allow_version(settings, RECORDS_VERSION, "keeping every stored sample", error);
    }
    made->samples = coded.samples;
    if (status == JSCC_OK && record.size > 0) {
        *pixels = coded;
    }
    if (status == JSCC_OK) {
        status = add_records(made, &record, settings, error);
    }
    buffer_release(&record);
    if (status == JSCC_OK && made->bytes.failed) {
        return JSCC_FAIL_MEMORY(error);
    }
    if (status == JSCC_OK && made->bytes.size > ROOM) {
        return JSCC_FAIL(error, JSCC_ERROR_LIMIT,
                         "air-metadata sends at most %d bytes, and the picture has %zu", ROOM,
                         made->bytes.size);
    }
    return status;
}

void attachment_release(attachment *made)
{
    buffer_release(&made->bytes);
    free(made->samples);
    free(made->turned);
}

jscc_status attachment_restore(const jscc_file *file, uint32_t halvings, codec_decoded *decoded,
                               jscc_error *error)
{
    const codec_format *format = &file->header.format;
    const byte_cursor low_bits = file_record(&file->header, RECORD_LOW_BITS);
    const byte_cursor gaps = file_record(&file->header, RECORD_GAPS);
    decoded->expected_psnr -=
        DECIBELS_PER_BIT * low_bits_restore(low_bits, format->depth, &decoded->picture);
    return gaps_restore(gaps, format, halvings, &decoded->picture) ? JSCC_OK
                                                                   : JSCC_FAIL_MEMORY(error);
}
