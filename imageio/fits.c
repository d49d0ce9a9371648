/* FITS images. Their rows run upwards, and the cards that do not describe the layout are kept. */
#include "format/base/number.h"
#include "format/base/text.h"
#include "imageio/format.h"
#include "imageio/source/metadata.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CARD = FITS_CARD, KEY = FITS_KEY, VALUE_AT = FITS_VALUE_AT };
enum { BLOCK = 2880, MOST_AXES = 999, BOTTOM_LEFT = 4 };
static const double MOST_NUMBER = 0x1p53;

/* A header and its data. */
typedef struct unit {
    const char *cards;
    size_t card_count;
    int bitpix;
    double width, height, planes;
    const uint8_t *data;
    bool is_image;
} unit;

bool fits_has_signature(const uint8_t *bytes, size_t size)
{
    return size >= VALUE_AT && memcmp(bytes, "SIMPLE  = ", VALUE_AT) == 0;
}

static bool has_key(const char *card, const char *key)
{
    const size_t length = strnlen(key, KEY);
    return memcmp(card, key, length) == 0 && (length == KEY || card[length] == ' ');
}

/* The first card that gives the key a value, or NULL. The key may be that of another card. */
static const char *find_card(const unit *in, const char *key)
{
    for (const char *card = in->cards; card < in->cards + in->card_count * CARD; card += CARD) {
        if (has_key(card, key) && card[KEY] == '=') {
            return card;
        }
    }
    return NULL;
}

static double number_of(const char *card, double otherwise)
{
    char text[CARD] = "";
    if (card != NULL) {
        memcpy(text, card + VALUE_AT, CARD - VALUE_AT);
    }
    char *start = text + strspn(text, " ");
    start[strcspn(start, " /")] = '\0';
    start[strcspn(start, "D")] = strchr(start, 'D') != NULL ? 'E' : '\0';
    double value;
    return number_parse_real(start, &value) ? value : otherwise;
}

static double number_in(const unit *in, const char *key, double otherwise)
{
    return number_of(find_card(in, key), otherwise);
}

static double side_of(const unit *in, int axis)
{
    char key[2 * KEY + 1];
    (void)snprintf(key, sizeof key, "NAXIS%d", axis);
    return number_in(in, key, -1);
}

static bool is_count(double value, double most)
{
    return value >= 0 && value <= most && value == floor(value);
}

/* The size of the data in bytes, or -1 for a malformed header. */
static double measure(unit *in)
{
    const double bitpix = number_in(in, "BITPIX", 0);
    const double axes = number_in(in, "NAXIS", -1);
    if (!is_count(axes, MOST_AXES) ||
        !(bitpix == 8 || bitpix == 16 || fabs(bitpix) == 32 || fabs(bitpix) == 64)) {
        return -1;
    }
    in->bitpix = (int)bitpix;
    double sides[] = {axes > 0, 1, 1};
    for (int axis = 0; axis < (int)axes; axis++) {
        const double side = side_of(in, axis + 1);
        if (!is_count(side, UINT32_MAX)) {
            return -1;
        }
        sides[axis < 2 ? axis : 2] *= side;
    }
    in->width = sides[0];
    in->height = sides[1];
    in->planes = sides[2];
    const double count = in->width * in->height * in->planes + number_in(in, "PCOUNT", 0);
    return is_count(count, MOST_NUMBER) ? count * fabs(bitpix) / 8 : -1;
}

static size_t padding(size_t size)
{
    return (BLOCK - size % BLOCK) % BLOCK;
}

static bool take_unit(byte_cursor *source, unit *in, jscc_error *error)
{
    *in = (unit){.cards = (const char *)source->bytes};
    const char *card;
    while ((card = (const char *)cursor_take(source, CARD)) != NULL && !has_key(card, "END")) {
        in->card_count++;
    }
    cursor_take(source, padding((in->card_count + 1) * CARD));
    const double size = source->failed ? 0 : measure(in);
    if (size < 0) {
        return SOURCE_REFUSE(error, "its FITS header is malformed");
    }
    in->data = cursor_take(source, (uint64_t)size);
    if (source->failed) {
        return SOURCE_REFUSE(error, "it is cut off");
    }
    const size_t spare = padding((size_t)size);
    cursor_take(source, spare < source->left ? spare : source->left);
    in->is_image = has_key(in->cards, "SIMPLE") || memcmp(in->cards + VALUE_AT, "'IMAGE", 6) == 0;
    in->is_image &= in->width * in->height * in->planes > 0 &&
                    in->width * in->height * in->planes * abs(in->bitpix) / 8 <= size;
    return true;
}

/* Bytes are unsigned and wider numbers signed. This BZERO says that it is the other way round. */
static double flipping_zero(uint32_t bits)
{
    return bits == 8 ? -128 : ldexp(1, (int)bits - 1);
}

static bool is_flipped(const source_form *form)
{
    return form->number == (form->bits == 8 ? NUMBER_SIGNED : NUMBER_UNSIGNED);
}

static source_form form_of(const unit *in, uint32_t samples)
{
    source_form form = {.samples = samples, .bits = (uint32_t)abs(in->bitpix), .alpha = samples};
    form.colour = samples == 1 ? JSCC_COLOUR_GREY : JSCC_COLOUR_BANDS;
    form.colour = samples == 3 ? JSCC_COLOUR_RGB : form.colour;
    if (in->bitpix < 0) {
        form.number = NUMBER_REAL;
        return form;
    }
    const bool flips =
        number_in(in, "BZERO", 0) == flipping_zero(form.bits) && number_in(in, "BSCALE", 1) == 1;
    form.number = (form.bits == 8) == flips ? NUMBER_SIGNED : NUMBER_UNSIGNED;
    form.no_data = number_in(in, "BLANK", NAN) + (flips ? flipping_zero(form.bits) : 0);
    form.has_no_data = !isnan(form.no_data);
    return form;
}

static bool is_layout(const char *card, bool has_own_zero)
{
    static const char keys[] =
        "SIMPLE XTENSION BITPIX EXTEND PCOUNT GCOUNT CHECKSUM DATASUM BLANK INHERIT NEXTEND END";
    char key[KEY + 1] = "";
    memcpy(key, card, KEY);
    key[strcspn(key, " ")] = '\0';
    return memcmp(card, "NAXIS", 5) == 0 || word_is_among(key, keys) ||
           (has_own_zero && (has_key(card, "BZERO") || has_key(card, "BSCALE")));
}

static void append_cards(const char *cards, size_t count, const source_form *form, buffer *target)
{
    for (size_t i = 0; i < count; i++) {
        if (!is_layout(cards + i * CARD, is_flipped(form))) {
            buffer_append(target, cards + i * CARD, CARD);
        }
    }
}

/* A plane by itself is the first of its file, so the reference pixels of the further axes move. */
static void append_own_cards(const unit *in, size_t plane, const source_form *form, buffer *target)
{
    for (const char *card = in->cards; card < in->cards + in->card_count * CARD; card += CARD) {
        const int axis = memcmp(card, "CRPIX", 5) == 0 && card[5] <= '9' ? card[5] - '0' : 0;
        if (plane == 0 || axis < 3 || axis > number_in(in, "NAXIS", 0)) {
            append_cards(card, 1, form, target);
            continue;
        }
        double index = (double)plane;
        for (int lower = 3; lower < axis; lower++) {
            index = floor(index / side_of(in, lower));
        }
        buffer_print(target, "%.8s= %-70.15G", card,
                     number_of(card, 0) - fmod(index, side_of(in, axis)));
    }
}

/* An empty primary unit describes the observation that its extensions belong to. It says nothing of
 * their samples unless they ask for that with INHERIT, and even then it does not scale them. */
static void append_inherited_cards(const unit *in, const unit *primary, const source_form *form,
                                   buffer *target, source_losses *losses)
{
    const char *inherit = find_card(in, "INHERIT");
    const bool wants_all =
        inherit != NULL && inherit[VALUE_AT + strspn(inherit + VALUE_AT, " ")] == 'T';
    if (inherit != NULL && !wants_all) {
        source_lose(losses, LOSS_OMITTED, "the primary FITS header");
    }
    const size_t count =
        wants_all || (inherit == NULL && !primary->is_image) ? primary->card_count : 0;
    for (const char *card = primary->cards; card < primary->cards + count * CARD; card += CARD) {
        const bool is_scale = has_key(card, "BSCALE") || has_key(card, "BZERO");
        if (find_card(in, card) == NULL &&
            (wants_all ? !is_scale : role_of_fits_card(card) == ROLE_OTHER)) {
            append_cards(card, 1, form, target);
        }
    }
}

static bool read_planes(const unit *in, const unit *primary, size_t first, uint32_t count,
                        imageio_reading *reading, jscc_error *error)
{
    SCOPED_RASTER raster = {.form = form_of(in, count)};
    const uint32_t width = (uint32_t)in->width;
    const uint32_t height = (uint32_t)in->height;
    bool ok = source_raster_allocate(&raster, width, height, BOTTOM_LEFT, reading->settings, error);
    const size_t size = raster.form.bits / 8;
    const uint64_t flip = (uint64_t)is_flipped(&raster.form) << (raster.form.bits - 1);
    const uint8_t *at = in->data + first * width * height * size;
    for (uint32_t row = 0; ok && row < count * height; row++) {
        for (uint32_t x = 0; x < width; x++, at += size) {
            source_raster_set(&raster, source_raster_place(&raster, x, row % height) + row / height,
                              load_number(at, size) ^ flip);
        }
    }
    SCOPED_BUFFER cards = {0};
    append_own_cards(in, first, &raster.form, &cards);
    if (in->cards != primary->cards) {
        append_inherited_cards(in, primary, &raster.form, &cards, &reading->losses);
    }
    ok = ok && imageio_import(reading, &raster, error) &&
         source_take_item(reading->picture, ITEM_FITS_CARDS, &cards, error);
    /* A plane is placed by CRPIX3, and bands are written as that one axis. */
    const bool is_misplaced =
        count > 1 ? count != side_of(in, 3)
                  : first > 0 && find_card(in, "CRPIX3") == NULL && find_card(in, "CRVAL3") != NULL;
    return ok && (!is_misplaced || source_lose_place(reading->picture, &reading->losses, error)) &&
           (count == in->planes || roles_remove(reading->picture, ROLE_SUMMARY, error) == JSCC_OK);
}

/* Each plane is a page. Unless one is chosen, those of the first image are its bands. */
static bool fits_read(imageio_reading *reading, jscc_error *error)
{
    byte_cursor source = {reading->bytes, reading->size, false};
    unit primary = {0};
    do {
        unit in;
        if (!take_unit(&source, &in, error)) {
            source_lose(&reading->losses, LOSS_DAMAGE, "after the picture, %s", error->message);
            return reading->picture != NULL;
        }
        primary = primary.cards == NULL ? in : primary;
        if (!in.is_image) {
            if (in.cards != primary.cards) {
                source_lose(&reading->losses, LOSS_OMITTED, "FITS tables");
            }
            continue;
        }
        const bool are_bands =
            !reading->is_page_chosen && reading->page_count == 0 && in.planes <= SOURCE_MAX_SAMPLES;
        const uint32_t before = reading->page_count;
        reading->page_count = (uint32_t)fmin(before + (are_bands ? 1 : in.planes), UINT32_MAX);
        if (reading->page > before && reading->page <= reading->page_count &&
            !read_planes(&in, &primary, reading->page - 1 - before,
                         are_bands ? (uint32_t)in.planes : 1, reading, error)) {
            return false;
        }
    } while (source.left >= CARD && has_key((const char *)source.bytes, "XTENSION"));
    return reading->page_count > 0 ||
           SOURCE_REFUSE(error, "it holds no FITS image; a compressed one needs funpack first");
}

static bool holds(source_form *form, const jscc_picture *picture)
{
    (void)picture;
    const bool is_real = form->number == NUMBER_REAL;
    form->has_no_data &= !is_real && form->no_data == floor(form->no_data) &&
                         fabs(form->no_data) <= ldexp(1, (int)form->bits);
    return form->model == MODEL_PLAIN && !form->is_premultiplied && !form->has_key &&
           (form->bits == 32 || form->bits == 64 || (!is_real && form->bits <= 16));
}

static void append_number(buffer *file, const char *key, double value)
{
    buffer_print(file, "%-8s= %20.0f%50s", key, value, "");
}

static void write_header(const source_raster *raster, const source_form *form,
                         const jscc_picture *picture, buffer *file)
{
    const double zero = is_flipped(form) ? flipping_zero(form->bits) : 0;
    buffer_print(file, "%-80s", "SIMPLE  =                    T");
    append_number(file, "BITPIX", form->number == NUMBER_REAL ? -(double)form->bits : form->bits);
    append_number(file, "NAXIS", form->samples > 1 ? 3 : 2);
    append_number(file, "NAXIS1", raster->width);
    append_number(file, "NAXIS2", raster->height);
    if (form->samples > 1) {
        append_number(file, "NAXIS3", form->samples);
    }
    if (is_flipped(form)) {
        append_number(file, "BSCALE", 1);
        append_number(file, "BZERO", zero);
    }
    if (form->has_no_data) {
        append_number(file, "BLANK", form->no_data - zero);
    }
    const jscc_metadata *cards = jscc_picture_find_metadata(picture, ITEM_FITS_CARDS);
    if (cards != NULL) {
        append_cards((const char *)cards->bytes, cards->size / CARD, form, file);
    }
    const jscc_metadata *meaning = jscc_picture_find_metadata(picture, ITEM_FITS_MEANING);
    for (const char *line = cards == NULL && meaning != NULL ? (const char *)meaning->bytes : "";
         *line;) {
        char card[CARD + 1];
        const int length = (int)strcspn(line, "\n");
        (void)snprintf(card, sizeof card, "%-80.*s", length < CARD ? length : CARD, line);
        append_cards(card, 1, form, file);
        line += length + (line[length] == '\n');
    }
    buffer_print(file, "%-*s", (int)(CARD + padding(file->size + CARD)), "END");
}

static void write_unit(const source_raster *raster, const jscc_picture *picture, buffer *file)
{
    const source_form *given = &raster->form;
    source_form form = *given;
    form.bits = 8 * (uint32_t)source_raster_unit(raster);
    write_header(raster, &form, picture, file);
    const uint64_t flip = (uint64_t)is_flipped(&form) << (form.bits - 1);
    for (size_t row = 0; row < (size_t)form.samples * raster->height; row++) {
        const size_t y = raster->height - 1 - row % raster->height;
        for (size_t x = 0; x < raster->width; x++) {
            uint64_t bits = source_raster_get(raster, (y * raster->width + x) * form.samples +
                                                          row / raster->height);
            bits = given->bits == form.bits ? bits
                                            : source_bits_of(&form, source_value_of(given, bits));
            buffer_append_number(file, bits ^ flip, form.bits / 8);
        }
    }
    buffer_extend(file, padding(file->size));
}

static bool fits_write(imageio_writing *writing, jscc_error *error)
{
    const jscc_picture *picture = writing->picture;
    writing->kept = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_BANDS | TRAIT_SIGN | TRAIT_FITS_CARDS |
                    (picture->components == 3 ? TRAIT_COLOUR : 0U);
    SCOPED_RASTER raster = {0};
    if (!source_export(picture, holds, &raster, &writing->kept, error)) {
        return false;
    }
    write_unit(&raster, picture, &writing->file);
    /* NaN is how FITS says it. */
    writing->kept |= raster.form.number == NUMBER_REAL ? TRAIT_NO_DATA : 0U;
    return !writing->file.failed || SOURCE_REFUSE_MEMORY(error);
}

const imageio_format imageio_fits = {fits_read, fits_write};
