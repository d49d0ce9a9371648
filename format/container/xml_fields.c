#include "format/container/xml_fields.h"

#include "format/base/channel_spec.h"

#include <inttypes.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

_Static_assert((int)FIELD_TEXT_SIZE >= (int)CHANNEL_SPEC_SIZE, "a field holds a channel");

static const char *const truths[] = {"false", "true", NULL};
static const char *const wavelets[] = {"9/7", "5/3", NULL};
static const char *const layer_kinds[] = {
    [LAYER_MAGNITUDE] = "magnitude", [LAYER_SIGN] = "sign", NULL};
static const char *const colours[] = {[COLOUR_GREY] = "grey",
                                      [COLOUR_RGB] = "rgb",
                                      [COLOUR_CMYK] = "cmyk",
                                      [COLOUR_BANDS] = "bands",
                                      NULL};

#define AT(record, member) .offset = offsetof(record, member), .width = sizeof((record *)0)->member
#define HEADER(member) AT(codec_header, member)
#define WORDS(list) .type = FIELD_WORD, .words = (list)
#define OPTIONAL .is_optional = true

static const char *const profiles[] = {
    [PROFILE_DEFAULT] = "default", [PROFILE_FRESIA_CAIRE] = "fresia-caire", NULL};

static const xml_field no_fields[] = {{0}};

static const xml_field root_fields[] = {
    {XML_VERSION_ATTRIBUTE, HEADER(version)},
    {"profile", HEADER(profile), WORDS(profiles)},
    {"digest", HEADER(digest)},
    {0},
};

static const xml_field picture_fields[] = {
    {"width", HEADER(format.width)},
    {"height", HEADER(format.height)},
    {"components", HEADER(format.components)},
    {"depth", HEADER(format.depth)},
    {"colour", HEADER(format.colour), WORDS(colours)},
    {"alpha", HEADER(format.has_alpha), WORDS(truths), OPTIONAL},
    {"signed", HEADER(format.is_signed), WORDS(truths), OPTIONAL},
    {"sample-min", HEADER(sample_min)},
    {"sample-max", HEADER(sample_max)},
    {"alpha-snap", HEADER(alpha_snap), OPTIONAL},
    {0},
};

static const xml_field transform_fields[] = {
    {"wavelet", HEADER(reversible), WORDS(wavelets)},
    {"levels", HEADER(levels)},
    {0},
};

static const xml_field quantiser_fields[] = {
    {"step-code", HEADER(step_code)},
    {"planes", HEADER(planes)},
    {"unfiltered", HEADER(is_best_unfiltered), WORDS(truths), OPTIONAL},
    {0},
};

static const xml_field link_fields[] = {
    {"channel", HEADER(channel), .type = FIELD_CHANNEL},
    {"worst", HEADER(worst), .type = FIELD_CHANNEL},
    {"packet-size", HEADER(packet_size), OPTIONAL},
    {"header-expansion", HEADER(header_expansion)},
    {0},
};

static const xml_field activity_fields[] = {{"block-log2", HEADER(block_log2)}, {0}};

static const xml_field thumbnail_fields[] = {{"planes", HEADER(thumbnail_planes)}, {0}};

static const xml_field segment_fields[] = {
    {"plane", AT(codec_segment, plane)},
    {"component", AT(codec_segment, component)},
    {"band", AT(codec_segment, band)},
    {"stripes-per-group", AT(codec_segment, stripes_per_group)},
    {0},
};

static const xml_field layers_fields[] = {{"base-psnr", HEADER(base_psnr), .type = FIELD_PSNR},
                                          {0}};

static const xml_field layer_fields[] = {
    {"kind", AT(codec_layer, kind), WORDS(layer_kinds)},
    {"plane", AT(codec_layer, plane)},
    {"first-pass", AT(codec_layer, first_pass), OPTIONAL},
    {"passes", AT(codec_layer, pass_count)},
    {"gain", AT(codec_layer, gain), .type = FIELD_SIGNED, OPTIONAL},
    {"bias", AT(codec_layer, bias), .type = FIELD_SIGNED, OPTIONAL},
    {"refinement-gain", AT(codec_layer, refinement_gain), .type = FIELD_SIGNED, OPTIONAL},
    {"entropy-bits", AT(codec_layer, entropy_bits)},
    {"psnr", AT(codec_layer, psnr), .type = FIELD_PSNR},
    {0},
};

static const xml_field codeword_fields[] = {
    {"k", AT(codec_codeword, source_length)},
    {"n", AT(codec_codeword, channel_bits)},
    {"systematic", AT(codec_codeword, code.systematic), OPTIONAL},
    {"stretch", AT(codec_codeword, code.stretch), OPTIONAL},
    {"triples", AT(codec_codeword, code.triples), OPTIONAL},
    {"heavies", AT(codec_codeword, code.heavies), OPTIONAL},
    {"heavy-class", AT(codec_codeword, code.heavy_class), OPTIONAL},
    {"doping", AT(codec_codeword, code.doping), OPTIONAL},
    {"outer", AT(codec_codeword, code.outer), OPTIONAL},
    {"seed", AT(codec_codeword, code.seed), OPTIONAL},
    {0},
};

static const xml_field residual_fields[] = {
    {"share", HEADER(residual.share)},
    {"channel", HEADER(residual.channel), .type = FIELD_CHANNEL},
    {"worst", HEADER(residual.worst), .type = FIELD_CHANNEL},
    {0},
};

const xml_rule xml_rules[ELEMENT_NONE] = {
    [ELEMENT_ROOT] = {"jscc", ELEMENT_NONE, root_fields, .is_required = true},
    [ELEMENT_PICTURE] = {"picture", ELEMENT_ROOT, picture_fields, .is_required = true},
    [ELEMENT_TRANSFORM] = {"transform", ELEMENT_ROOT, transform_fields, .is_required = true},
    [ELEMENT_OFFSETS] = {"offsets", ELEMENT_TRANSFORM, no_fields, .is_required = true,
                         .has_text = true},
    [ELEMENT_ROTATION] = {"rotation", ELEMENT_TRANSFORM, no_fields, .has_text = true},
    [ELEMENT_QUANTISER] = {"quantiser", ELEMENT_ROOT, quantiser_fields, .is_required = true},
    [ELEMENT_LINK] = {"link", ELEMENT_ROOT, link_fields, .is_required = true},
    [ELEMENT_MODEL] = {"model", ELEMENT_ROOT, no_fields, .is_required = true},
    [ELEMENT_ACTIVITY] = {"activity", ELEMENT_MODEL, activity_fields, .has_text = true},
    [ELEMENT_THUMBNAIL] = {"thumbnail", ELEMENT_MODEL, thumbnail_fields, .has_text = true},
    [ELEMENT_SEGMENT] = {"segment", ELEMENT_MODEL, segment_fields, .may_repeat = true},
    [ELEMENT_GROUP] = {"group", ELEMENT_SEGMENT, no_fields, .may_repeat = true, .has_text = true},
    [ELEMENT_LAYERS] = {"layers", ELEMENT_ROOT, layers_fields, .is_required = true},
    [ELEMENT_LAYER] = {"layer", ELEMENT_LAYERS, layer_fields, .may_repeat = true},
    [ELEMENT_CODEWORD] = {"codeword", ELEMENT_LAYER, codeword_fields, .may_repeat = true},
    [ELEMENT_ATTACHMENT] = {"attachment", ELEMENT_ROOT, no_fields, .has_text = true},
    [ELEMENT_RESIDUAL] = {"residual", ELEMENT_ROOT, residual_fields, .has_text = true},
};

typedef union field_value {
    uint8_t narrow;
    uint32_t usual;
    int32_t with_sign;
    uint64_t wide;
    codec_channel channel;
} field_value;

static uint64_t as_unsigned(const xml_field *field, field_value value)
{
    return field->width == 1 ? value.narrow : field->width == 4 ? value.usual : value.wide;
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
    } else if (number == CODEC_PSNR_EXACT) {
        (void)snprintf(text, FIELD_TEXT_SIZE, "exact");
    } else {
        number_print_millionths((int64_t)number * (NUMBER_MILLION / CODEC_PSNR_UNIT), text);
    }
    return !field->is_optional || number != 0;
}

bool xml_parse_integer(const char *text, int64_t *value)
{
    const bool is_negative = text[0] == '-';
    uint64_t size;
    if (!number_parse_whole(text + is_negative, &size) ||
        size > (is_negative ? INT32_MAX : UINT32_MAX)) {
        return false;
    }
    *value = is_negative ? -(int64_t)size : (int64_t)size;
    return true;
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
    if (field->type == FIELD_SIGNED) {
        int64_t number = 0;
        const bool parsed = xml_parse_integer(text, &number) && number <= INT32_MAX;
        value->with_sign = (int32_t)number;
        return parsed;
    }
    uint64_t number;
    if (!parse_unsigned(field, text, &number)) {
        return false;
    }
    if (field->width == 1) {
        value->narrow = (uint8_t)number;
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
    if (!parse_value(field, text, &value)) {
        return false;
    }
    memcpy((char *)record + field->offset, &value, field->width);
    return true;
}
