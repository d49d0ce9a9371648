#include "format/base/text.h"
#include "imageio/pnm/pnm.h"
#include "imageio/source/metadata.h"
#include "imageio/source/samples.h"

#include <ctype.h>
#include <string.h>

enum { MAX_MAXVAL = 65535 };

typedef struct cursor {
    const uint8_t *at, *end;
    buffer comment;
} cursor;

bool pnm_has_signature(const uint8_t *bytes, size_t size)
{
    return size >= 3 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '7' &&
           (isspace(bytes[2]) || bytes[2] == '#');
}

/* Stops at the end of the line. */
static void read_comment(cursor *in)
{
    in->at++;
    if (in->at < in->end && *in->at == ' ') {
        in->at++;
    }
    const uint8_t *start = in->at;
    while (in->at < in->end && *in->at != '\n' && *in->at != '\r') {
        in->at++;
    }
    buffer_append(&in->comment, "\n", in->comment.size > 0);
    buffer_append(&in->comment, start, (size_t)(in->at - start));
}

static void skip_blanks(cursor *in)
{
    while (in->at < in->end && (isspace(*in->at) || *in->at == '#')) {
        if (*in->at == '#') {
            read_comment(in);
        } else {
            in->at++;
        }
    }
}

static bool read_number(cursor *in, size_t max_digits, uint32_t *number)
{
    skip_blanks(in);
    uint64_t value = 0;
    size_t digits = 0;
    for (; digits < max_digits && in->at < in->end && isdigit(*in->at); digits++) {
        value = value * 10 + (uint64_t)(*in->at++ - '0');
        if (value > UINT32_MAX) {
            return false;
        }
    }
    *number = (uint32_t)value;
    return digits > 0;
}

static bool read_field(cursor *in, uint32_t *number)
{
    return read_number(in, SIZE_MAX, number) && *number > 0;
}

/* Adds to `text` as much as fits of what stands before any of `stops`, less the blanks at its end.
 */
static void read_text(cursor *in, const char *stops, char text[PNM_MAX_WORD])
{
    size_t length = strlen(text);
    for (; in->at < in->end && strchr(stops, *in->at) == NULL; in->at++) {
        if (length + 1 < PNM_MAX_WORD) {
            text[length++] = (char)*in->at;
        }
    }
    while (length > 0 && isspace((unsigned char)text[length - 1])) {
        length--;
    }
    text[length] = '\0';
}

/* Several such lines are joined by spaces. */
static void read_tuple_type(cursor *in, pnm_header *header)
{
    while (in->at < in->end && (*in->at == ' ' || *in->at == '\t')) {
        in->at++;
    }
    char *type = header->tuple_type;
    size_t length = strlen(type);
    if (length > 0 && length + 1 < PNM_MAX_WORD) {
        type[length] = ' ';
        type[length + 1] = '\0';
    }
    read_text(in, "\n", type);
}

static bool read_pam_fields(cursor *in, pnm_header *header)
{
    uint32_t *const fields[] = {&header->width, &header->height, &header->components,
                                &header->maxval};
    for (;;) {
        char word[PNM_MAX_WORD] = "";
        skip_blanks(in);
        read_text(in, " \t\r\n\v\f", word);
        const size_t field = word_index(word, "WIDTH HEIGHT DEPTH MAXVAL");
        if (strcmp(word, "TUPLTYPE") == 0) {
            read_tuple_type(in, header);
        } else if (field == SIZE_MAX || !read_field(in, fields[field])) {
            return strcmp(word, "ENDHDR") == 0 && header->width && header->height &&
                   header->components && header->maxval;
        }
    }
}

static bool is_bitmap(const pnm_header *header)
{
    return header->magic == 1 || header->magic == 4;
}

static bool is_plain(const pnm_header *header)
{
    return header->magic <= 3;
}

static bool read_header(cursor *in, pnm_header *header, jscc_error *error)
{
    *header = (pnm_header){.magic = in->at[1] - '0'};
    in->at += 2;
    in->comment.size = 0;
    bool ok;
    if (header->magic == 7) {
        ok = read_pam_fields(in, header);
    } else {
        header->components = header->magic % 3 == 0 ? 3 : 1;
        header->maxval = 1;
        ok = read_field(in, &header->width) && read_field(in, &header->height) &&
             (is_bitmap(header) || read_field(in, &header->maxval));
    }
    if (ok && in->at < in->end && *in->at == '#') {
        read_comment(in);
    }
    if (!ok || in->at == in->end || !isspace(*in->at++) || header->maxval > MAX_MAXVAL) {
        return SOURCE_REFUSE(error, "its PNM header is malformed");
    }
    return true;
}

bool pnm_read_header(const uint8_t *bytes, size_t size, pnm_header *header)
{
    cursor in = {.at = bytes, .end = bytes + size};
    const bool ok = pnm_has_signature(bytes, size) && read_header(&in, header, &(jscc_error){""});
    buffer_release(&in.comment);
    return ok;
}

/* Exact for the raw forms. The plain ones take at least this much. */
static uint64_t row_size(const pnm_header *header)
{
    if (header->magic == 4) {
        return ((uint64_t)header->width + 7) / 8;
    }
    return (uint64_t)header->width * header->components;
}

static uint32_t sample_size(const pnm_header *header)
{
    return header->maxval > 255 && !is_plain(header) ? 2 : 1;
}

static bool samples_are_there(const cursor *in, const pnm_header *header, jscc_error *error)
{
    if (row_size(header) > (size_t)(in->end - in->at) / header->height / sample_size(header)) {
        return SOURCE_REFUSE(error, "it is cut off: too short for %ux%u pixels", header->width,
                             header->height);
    }
    return true;
}

/* As Netpbm has it, alpha follows the colour, and planes without a type have none. */
static source_form form_of(const pnm_header *header)
{
    const char *type = header->tuple_type;
    source_form form = {.samples = header->components, .bits = 1, .colour = JSCC_COLOUR_BANDS};
    while (header->maxval >> form.bits) {
        form.bits++;
    }
    const bool has_alpha = form.samples > 1 && strstr(type, "_ALPHA") != NULL;
    const uint32_t others = form.samples - has_alpha;
    if (others == 1) {
        form.colour = JSCC_COLOUR_GREY;
    } else if (type[0] ? others >= 3 && strncmp(type, "RGB", 3) == 0 : others == 3) {
        form.colour = JSCC_COLOUR_RGB;
    } else if (others >= 4 && strncmp(type, "CMYK", 4) == 0) {
        form.colour = JSCC_COLOUR_CMYK;
    }
    const bool follows_colour = has_alpha && (form.colour != JSCC_COLOUR_BANDS ||
                                              strncmp(type, "GRAYSCALE", strlen("GRAYSCALE")) == 0);
    form.alpha = follows_colour ? source_form_colours(&form) : others;
    return form;
}

static uint32_t raw_sample(const uint8_t *samples, const pnm_header *header, size_t index)
{
    if (header->magic != 4) {
        return (uint32_t)load_number(samples + index * sample_size(header), sample_size(header));
    }
    const size_t x = index % header->width;
    return samples[index / header->width * row_size(header) + x / 8] >> (7 - x % 8) & 1U;
}

/* Without a raster they are only passed over. A picture's samples span their depth, so any other
 * maxval is stretched. */
static bool read_samples(cursor *in, const pnm_header *header, const source_raster *raster,
                         jscc_error *error)
{
    const uint32_t peak = raster != NULL ? (1U << raster->form.bits) - 1 : header->maxval;
    const size_t count = (size_t)header->width * header->components * header->height;
    for (size_t i = 0; i < count && (raster != NULL || is_plain(header)); i++) {
        uint32_t value = is_plain(header) ? 0 : raw_sample(in->at, header, i);
        if (is_plain(header) && !read_number(in, is_bitmap(header) ? 1 : SIZE_MAX, &value)) {
            return SOURCE_REFUSE(error, "it is cut off or malformed at sample %zu", i + 1);
        }
        if (value > header->maxval) {
            return SOURCE_REFUSE(error, "a sample of %u exceeds its maxval of %u", value,
                                 header->maxval);
        }
        if (header->maxval != peak) {
            value = source_rescale(value, header->maxval, peak);
        }
        if (raster != NULL) {
            source_raster_set(raster, i, value ^ is_bitmap(header));
        }
    }
    in->at +=
        is_plain(header) ? 0 : (size_t)row_size(header) * header->height * sample_size(header);
    return true;
}

static bool read_metadata(const cursor *in, const pnm_header *header, jscc_picture *picture,
                          jscc_error *error)
{
    const double maxval = header->maxval;
    char usual[PNM_TYPE_SIZE];
    pnm_usual_tuple_type(picture, usual);
    return (!in->comment.failed || SOURCE_REFUSE_MEMORY(error)) &&
           source_set_item(picture, ITEM_COMMENT, in->comment.bytes, in->comment.size, error) &&
           (header->maxval == source_peak(picture) ||
            source_set_numbers(picture, ITEM_MAXVAL, &maxval, 1, 5, "", error)) &&
           (strcmp(header->tuple_type, usual) == 0 ||
            source_set_text(picture, ITEM_TUPLE_TYPE, header->tuple_type, error));
}

static bool read_picture(cursor *in, const pnm_header *header, imageio_reading *reading,
                         jscc_error *error)
{
    source_raster raster = {header->width, header->height, form_of(header), 1, NULL};
    /* Bytes are a raster as they lie. */
    const bool is_in_place = !is_plain(header) && header->maxval == UINT8_MAX &&
                             header->components <= SOURCE_MAX_SAMPLES;
    raster.samples = is_in_place ? (void *)in->at : NULL;
    const bool ok = (is_in_place || source_raster_allocate(&raster, header->width, header->height,
                                                           1, reading->settings, error)) &&
                    read_samples(in, header, is_in_place ? NULL : &raster, error) &&
                    imageio_import(reading, &raster, error) &&
                    read_metadata(in, header, reading->picture, error);
    if (!is_in_place) {
        source_raster_release(&raster);
    }
    return ok;
}

/* A file may hold several pictures, end to end. */
static bool pnm_read(imageio_reading *reading, jscc_error *error)
{
    cursor in = {.at = reading->bytes, .end = reading->bytes + reading->size};
    bool ok = true;
    while (ok && pnm_has_signature(in.at, (size_t)(in.end - in.at))) {
        pnm_header header;
        ++reading->page_count;
        ok = read_header(&in, &header, error) && samples_are_there(&in, &header, error) &&
             (reading->page_count == reading->page ? read_picture(&in, &header, reading, error)
                                                   : read_samples(&in, &header, NULL, error));
        skip_blanks(&in);
    }
    buffer_release(&in.comment);
    if (ok && in.at < in.end) {
        source_lose(&reading->losses, LOSS_DAMAGE, "%zu bytes follow its last picture",
                    (size_t)(in.end - in.at));
    } else if (!ok && reading->page_count > reading->page) {
        source_lose(&reading->losses, LOSS_DAMAGE, "on page %u, %s", reading->page_count,
                    error->message);
        return true;
    }
    return ok;
}

const imageio_format imageio_pnm = {pnm_read, pnm_write};
