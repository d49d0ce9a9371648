#include "format/container/xml_fields.h"

#include "format/base/channel_spec.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

_Static_assert((int)FIELD_TEXT_SIZE >= (int)CHANNEL_SPEC_SIZE, "a field holds a channel");

typedef union field_value {
    uint8_t byte;
    uint16_t narrow;
    uint32_t usual;
    int32_t with_sign;
    uint64_t wide;
    codec_channel channel;
} field_value;

static uint64_t as_unsigned(const xml_field *field, field_value value)
{
    if (field->width < 4) {
        return field->width == 1 ? value.byte : value.narrow;
    }
    return field->width == 4 ? value.usual : value.wide;
}

bool xml_field_print(const xml_field *field, const void *record, char text[FIELD_TEXT_SIZE])
{
    field_value value = {.wide = 0};
    memcpy(&value, (const char *)record + field->offset, field->width);
    const uint64_t number = as_unsigned(field, value);
    if (field->type == FIELD_CHANNEL) {
        channel_spec_print(value.channel, text);
    } else if (field->type == FIELD_WORD) {
        (void)snprintf(text, FIELD_TEXT_SIZE, "%s", field->words[number]);
    } else if (field->type == FIELD_SIGNED) {
        (void)snprintf(text, FIELD_TEXT_SIZE, "%" PRId32, value.with_sign);
    } else if (field->type == FIELD_UNSIGNED) {
        (void)snprintf(text, FIELD_TEXT_SIZE, "%" PRIu64, number);
    } else if (field->type == FIELD_STEP) {
        number_print_millionths(llround(header_step_of(value.usual) * NUMBER_MILLION), text);
    } else if (number == CODEC_PSNR_EXACT) {
        (void)snprintf(text, FIELD_TEXT_SIZE, "exact");
    } else {
        number_print_millionths((int64_t)number * (NUMBER_MILLION / CODEC_PSNR_UNIT), text);
    }
    return !field->is_optional || number != 0 || field->type == FIELD_STEP;
}

static bool parse_psnr(const char *text, uint64_t *number)
{
    double decibels;
    if (strcmp(text, "exact") == 0) {
        *number = CODEC_PSNR_EXACT;
        return true;
    }
    if (!number_parse_real(text, &decibels)) {
        return false;
    }
    const double units = decibels * CODEC_PSNR_UNIT;
    const bool fits = units >= 0 && units < CODEC_PSNR_EXACT && units == floor(units);
    *number = fits ? (uint64_t)units : 0;
    return fits;
}

static bool parse_unsigned(const xml_field *field, const char *text, uint64_t *number)
{
    if (field->type == FIELD_PSNR) {
        return parse_psnr(text, number);
    }
    if (field->type == FIELD_UNSIGNED) {
        return number_parse_whole(text, number);
    }
    for (*number = 0; field->words[*number] != NULL; ++*number) {
        if (strcmp(text, field->words[*number]) == 0) {
            return true;
        }
    }
    return false;
}

static bool parse_value(const xml_field *field, const char *text, field_value *value)
{
    if (field->type == FIELD_CHANNEL) {
        return channel_spec_parse(text, &value->channel, NULL) == JSCC_OK;
    }
    uint64_t number = 0;
    if (field->type == FIELD_SIGNED) {
        const bool is_negative = text[0] == '-';
        const bool parsed = number_parse_whole(text + is_negative, &number) && number <= INT32_MAX;
        value->with_sign = (int32_t)(is_negative ? 0 - number : number);
        return parsed;
    }
    if (!parse_unsigned(field, text, &number)) {
        return false;
    }
    if (field->width == 1) {
        value->byte = (uint8_t)number;
    } else if (field->width == 2) {
        value->narrow = (uint16_t)number;
    } else if (field->width == 4) {
        value->usual = (uint32_t)number;
    } else {
        value->wide = number;
    }
    return as_unsigned(field, *value) == number;
}

bool xml_field_parse(const xml_field *field, const char *text, void *record)
{
    field_value value = {.wide = 0};
    if (field->type == FIELD_STEP) {
        return true;
    }
    if (strlen(text) >= FIELD_TEXT_SIZE || !parse_value(field, text, &value)) {
        return false;
    }
    memcpy((char *)record + field->offset, &value, field->width);
    return true;
}
