#include "imageio/source/form.h"

#include "format/base/buffer.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { FLAG_PREMULTIPLIED = 1, FLAG_WHOLE = 2, FLAG_NO_DATA = 4, FLAG_KEY = 8 };
enum { BYTE_STRETCH = 257, MOST_SUBSAMPLING = 4 };

const source_form source_doubles = {.number = NUMBER_REAL, .bits = 64};

source_form source_plain_form(const jscc_picture *picture)
{
    return (source_form){.samples = picture->components,
                         .bits = picture->depth,
                         .number = picture->is_signed ? NUMBER_SIGNED : NUMBER_UNSIGNED,
                         .colour = picture->colour,
                         .alpha = picture->components - picture->has_alpha};
}

bool source_form_is_wide(const source_form *form)
{
    return form->number == NUMBER_REAL || form->bits > 16;
}

bool source_form_is_plain(const source_form *form)
{
    return form->model == MODEL_PLAIN && !source_form_is_wide(form) &&
           form->alpha + 1 >= form->samples && !form->is_premultiplied && !form->has_key;
}

bool source_form_is_lab(const source_form *form)
{
    return form->model >= MODEL_LAB;
}

uint32_t source_form_colours(const source_form *form)
{
    return form->model == MODEL_PALETTE ? 1 : source_colour_components(form->colour);
}

static bool has_valid_numbers(const source_form *form)
{
    const uint32_t bits = form->bits;
    if (form->number == NUMBER_REAL) {
        return bits == 16 || bits == 24 || bits == 32 || bits == 64;
    }
    return form->number < NUMBER_REAL && ((bits >= 1 && bits <= 32) || bits == 64);
}

static bool has_valid_ycbcr(const source_form *form)
{
    bool is_valid = true;
    for (size_t i = 0; i < 3; i++) {
        const double span = fabs(form->ycbcr[4 + 2 * i] - form->ycbcr[3 + 2 * i]);
        is_valid &= form->ycbcr[i] > 0 && form->ycbcr[i] < 1 && span >= 1 && span <= UINT32_MAX;
    }
    for (size_t i = 0; i < 2; i++) {
        is_valid &= form->subsampling[i] >= 1 && form->subsampling[i] <= MOST_SUBSAMPLING;
    }
    return is_valid;
}

bool source_form_is_valid(const source_form *form)
{
    if (!has_valid_numbers(form) || form->colour > JSCC_COLOUR_BANDS ||
        form->model > MODEL_LAB_D65 || form->samples > SOURCE_MAX_SAMPLES ||
        form->alpha > form->samples || form->alpha < source_form_colours(form) ||
        (form->is_premultiplied && form->alpha == form->samples)) {
        return false;
    }
    if (form->has_key) {
        return form->model == MODEL_PLAIN && !source_form_is_wide(form) &&
               form->colour <= JSCC_COLOUR_RGB && form->samples == source_form_colours(form);
    }
    if (form->model <= MODEL_INVERTED) {
        return true;
    }
    if (source_form_is_wide(form) || form->colour != JSCC_COLOUR_RGB) {
        return false;
    }
    if (form->model == MODEL_PALETTE) {
        return form->palette_size >= 1 && form->palette_size <= 1U << form->bits;
    }
    return form->bits % 8 == 0 && (form->model != MODEL_YCBCR || has_valid_ycbcr(form));
}

static void append_palette(const source_form *form, buffer *target)
{
    size_t channels = 3;
    size_t width = 1;
    for (size_t i = 0; i < 4 * (size_t)form->palette_size; i++) {
        const uint16_t value = form->palette[i / 4][i % 4];
        channels = i % 4 == 3 && value != UINT16_MAX ? 4 : channels;
        width = value % BYTE_STRETCH != 0 ? 2 : width;
    }
    buffer_append_number(target, form->palette_size - 1, 2);
    buffer_append_number(target, channels, 1);
    buffer_append_number(target, width, 1);
    for (size_t i = 0; i < channels * form->palette_size; i++) {
        buffer_append_number(target, form->palette[i / channels][i % channels], width);
    }
}

static bool take_palette(byte_cursor *source, source_form *form)
{
    form->palette_size = (uint32_t)cursor_number(source, 2) + 1;
    const size_t channels = (size_t)cursor_number(source, 1);
    const size_t width = (size_t)cursor_number(source, 1);
    if (channels < 3 || channels > 4 || width < 1 || width > 2) {
        return false;
    }
    form->palette = calloc(form->palette_size, sizeof *form->palette);
    for (size_t i = 0; form->palette != NULL && i < 4 * (size_t)form->palette_size; i++) {
        form->palette[i / 4][i % 4] =
            i % 4 < channels
                ? (uint16_t)(cursor_number(source, width) * (width == 1 ? BYTE_STRETCH : 1))
                : UINT16_MAX;
    }
    return form->palette != NULL;
}

bool source_form_save(const source_form *form, jscc_picture *picture, jscc_error *error)
{
    const uint32_t flags =
        (form->is_premultiplied ? FLAG_PREMULTIPLIED : 0U) | (form->is_whole ? FLAG_WHOLE : 0U) |
        (form->has_no_data ? FLAG_NO_DATA : 0U) | (form->has_key ? FLAG_KEY : 0U);
    const uint32_t fields[] = {form->samples, form->bits,  form->number, form->model,
                               form->colour,  form->alpha, flags};
    buffer item = {0};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++) {
        buffer_append_number(&item, fields[i], 1);
    }
    if (form->has_no_data) {
        buffer_append_number(&item, source_bits_of(&source_doubles, form->no_data), 8);
    }
    for (size_t i = 0; form->has_key && i < form->samples; i++) {
        buffer_append_number(&item, form->key[i], 2);
    }
    if (form->model == MODEL_YCBCR) {
        for (size_t i = 0; i < SOURCE_YCBCR_NUMBERS; i++) {
            buffer_append_number(&item, source_bits_of(&source_doubles, form->ycbcr[i]), 8);
        }
        buffer_append_number(&item, form->subsampling[0] << 8 | form->subsampling[1], 2);
    } else if (form->model == MODEL_PALETTE) {
        append_palette(form, &item);
    }
    return source_take_item(picture, ITEM_STORED, &item, error);
}

static bool take_form(byte_cursor *source, source_form *form)
{
    enum { SAMPLES, BITS, NUMBER, MODEL, COLOUR, ALPHA, FLAGS, FIELDS };
    const uint8_t *fields = cursor_take(source, FIELDS);
    if (fields == NULL) {
        return false;
    }
    *form = (source_form){.samples = fields[SAMPLES],
                          .bits = fields[BITS],
                          .number = (source_number)fields[NUMBER],
                          .model = (source_model)fields[MODEL],
                          .colour = (jscc_colour)fields[COLOUR],
                          .alpha = fields[ALPHA],
                          .is_premultiplied = fields[FLAGS] & FLAG_PREMULTIPLIED,
                          .is_whole = fields[FLAGS] & FLAG_WHOLE,
                          .has_no_data = fields[FLAGS] & FLAG_NO_DATA,
                          .has_key = fields[FLAGS] & FLAG_KEY};
    form->no_data =
        form->has_no_data ? source_value_of(&source_doubles, cursor_number(source, 8)) : 0;
    for (size_t i = 0; form->has_key && i < form->samples && i < 3; i++) {
        form->key[i] = (uint16_t)cursor_number(source, 2);
    }
    if (form->model == MODEL_YCBCR) {
        for (size_t i = 0; i < SOURCE_YCBCR_NUMBERS; i++) {
            form->ycbcr[i] = source_value_of(&source_doubles, cursor_number(source, 8));
        }
        form->subsampling[0] = (uint32_t)cursor_number(source, 1);
        form->subsampling[1] = (uint32_t)cursor_number(source, 1);
    }
    return form->model != MODEL_PALETTE || take_palette(source, form);
}

bool source_form_load(const jscc_picture *picture, source_form *form)
{
    *form = (source_form){0};
    const jscc_metadata *item = jscc_picture_find_metadata(picture, ITEM_STORED);
    if (item == NULL) {
        return false;
    }
    byte_cursor source = {item->bytes, item->size, false};
    if (take_form(&source, form) && !source.failed && source_form_is_valid(form)) {
        return true;
    }
    free(form->palette);
    *form = (source_form){0};
    return false;
}

/* IEEE 754 binary formats, and Adobe's of 24 bits. */
static int exponent_width(uint32_t bits)
{
    return bits == 32 ? 8 : (int)bits / 4 + 1;
}

static double real_of(uint64_t bits, uint32_t width)
{
    const int fraction_width = (int)width - 1 - exponent_width(width);
    const int most = (1 << exponent_width(width)) - 1;
    const int exponent = (int)(bits >> fraction_width) & most;
    const double fraction = (double)(bits & ((1ULL << fraction_width) - 1));
    double size = exponent != 0 ? ldexp(fraction + (1 << fraction_width),
                                        exponent - most / 2 - fraction_width)
                                : ldexp(fraction, 1 - most / 2 - fraction_width);
    if (exponent == most) {
        size = fraction > 0 ? NAN : INFINITY;
    }
    return bits >> (width - 1) ? -size : size;
}

static uint64_t bits_of_real(double value, uint32_t width)
{
    const int fraction_width = (int)width - 1 - exponent_width(width);
    const int most = (1 << exponent_width(width)) - 1;
    const uint64_t infinity = (uint64_t)most << fraction_width;
    if (isnan(value)) {
        return infinity | 1ULL << (fraction_width - 1);
    }
    const uint64_t sign = (uint64_t)(signbit(value) != 0) << (width - 1);
    if (fabs(value) >= ldexp(1, most / 2 + 1)) {
        return sign | infinity;
    }
    const int least = 1 - most / 2;
    const int exponent = fabs(value) < ldexp(1, least) ? least : ilogb(value);
    /* The leading 1 adds itself to the exponent, as does a carry from the rounding. */
    return sign | (((uint64_t)(exponent - least) << fraction_width) +
                   (uint64_t)rint(ldexp(fabs(value), fraction_width - exponent)));
}

double source_value_of(const source_form *form, uint64_t bits)
{
    if (form->number == NUMBER_REAL) {
        double value;
        memcpy(&value, &bits, sizeof value);
        return form->bits == 64 ? value : real_of(bits, form->bits);
    }
    const uint64_t sign = 1ULL << (form->bits - 1);
    const bool is_negative = form->number == NUMBER_SIGNED && (bits & sign) != 0;
    return is_negative ? -(double)(sign - (bits - sign)) : (double)bits;
}

uint64_t source_bits_of(const source_form *form, double value)
{
    if (form->number == NUMBER_REAL) {
        uint64_t bits = UINT64_C(0x7FF8) << 48;
        if (!isnan(value)) {
            memcpy(&bits, &value, sizeof bits);
        }
        return form->bits == 64 ? bits : bits_of_real(value, form->bits);
    }
    const uint64_t all = UINT64_MAX >> (64 - form->bits);
    const bool is_signed = form->number == NUMBER_SIGNED;
    const double limit = ldexp(1, (int)form->bits - is_signed);
    value = isnan(value) ? 0 : rint(value);
    if (value >= limit) {
        return all >> is_signed;
    }
    if (value >= 0) {
        return (uint64_t)value;
    }
    return is_signed ? (0 - (uint64_t)fmin(-value, limit)) & all : 0;
}

double source_white(const source_form *form)
{
    if (form->number == NUMBER_REAL) {
        return 1;
    }
    return ldexp(1, (int)form->bits - (form->number == NUMBER_SIGNED)) - 1;
}
