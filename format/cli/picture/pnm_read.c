#include "format/cli/base/message.h"
#include "format/cli/picture/pnm.h"
#include "format/cli/picture/samples.h"

#include <ctype.h>
#include <string.h>

enum { MAX_COMMENT = 4096, MAX_WORD = 32, MAX_MAXVAL = 65535 };

typedef struct cursor {
    const uint8_t *at, *end;
    char comment[MAX_COMMENT];
    size_t comment_size;
} cursor;

typedef struct pnm_header {
    int magic; /* the digit after the P */
    uint32_t width, height, components, maxval;
    char tuple_type[MAX_WORD];
} pnm_header;

bool pnm_has_signature(const uint8_t *bytes, size_t size)
{
    return size >= 3 && bytes[0] == 'P' && bytes[1] >= '1' && bytes[1] <= '7' &&
           (isspace(bytes[2]) || bytes[2] == '#');
}

static void keep_comment_byte(cursor *in, uint8_t byte)
{
    if (in->comment_size < MAX_COMMENT)
        in->comment[in->comment_size++] = (char)byte;
}

/* Stops at the end of the line. */
static void read_comment(cursor *in)
{
    in->at++;
    if (in->at < in->end && *in->at == ' ')
        in->at++;
    if (in->comment_size)
        keep_comment_byte(in, '\n');
    while (in->at < in->end && *in->at != '\n' && *in->at != '\r')
        keep_comment_byte(in, *in->at++);
}

static void skip_blanks(cursor *in)
{
    while (in->at < in->end && (isspace(*in->at) || *in->at == '#')) {
        if (*in->at == '#')
            read_comment(in);
        else
            in->at++;
    }
}

static bool read_number(cursor *in, size_t max_digits, uint32_t *number)
{
    skip_blanks(in);
    uint64_t value = 0;
    size_t digits = 0;
    for (; digits < max_digits && in->at < in->end && isdigit(*in->at); digits++) {
        value = value * 10 + (uint64_t)(*in->at++ - '0');
        if (value > UINT32_MAX)
            return false;
    }
    *number = (uint32_t)value;
    return digits > 0;
}

static bool read_field(cursor *in, uint32_t *number)
{
    return read_number(in, SIZE_MAX, number) && *number > 0;
}

static void read_word(cursor *in, char word[MAX_WORD])
{
    size_t length = 0;
    for (; in->at < in->end && !isspace(*in->at); in->at++)
        if (length + 1 < MAX_WORD)
            word[length++] = (char)*in->at;
    word[length] = '\0';
}

static void read_tuple_type(cursor *in, pnm_header *header)
{
    while (in->at < in->end && (*in->at == ' ' || *in->at == '\t'))
        in->at++;
    read_word(in, header->tuple_type);
    while (in->at < in->end && *in->at != '\n')
        in->at++;
}

static bool read_pam_fields(cursor *in, pnm_header *header)
{
    for (bool ok = true; ok;) {
        char word[MAX_WORD];
        skip_blanks(in);
        read_word(in, word);
        if (strcmp(word, "ENDHDR") == 0)
            return header->width && header->height && header->components && header->maxval;
        if (strcmp(word, "WIDTH") == 0)
            ok = read_field(in, &header->width);
        else if (strcmp(word, "HEIGHT") == 0)
            ok = read_field(in, &header->height);
        else if (strcmp(word, "DEPTH") == 0)
            ok = read_field(in, &header->components);
        else if (strcmp(word, "MAXVAL") == 0)
            ok = read_field(in, &header->maxval);
        else if (strcmp(word, "TUPLTYPE") == 0)
            read_tuple_type(in, header);
        else
            ok = false;
    }
    return false;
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
    in->comment_size = 0;
    bool ok;
    if (header->magic == 7) {
        ok = read_pam_fields(in, header);
    } else {
        header->components = header->magic % 3 == 0 ? 3 : 1;
        header->maxval = 1;
        ok = read_field(in, &header->width) && read_field(in, &header->height) &&
             (is_bitmap(header) || read_field(in, &header->maxval));
    }
    if (ok && in->at < in->end && *in->at == '#')
        read_comment(in);
    if (!ok || in->at == in->end || !isspace(*in->at++) || header->maxval > MAX_MAXVAL)
        return CLI_REFUSE(error, "its PNM header is malformed");
    return true;
}

/* Exact for the raw forms. The plain ones take at least this much. */
static uint64_t row_size(const pnm_header *header)
{
    if (header->magic == 4)
        return ((uint64_t)header->width + 7) / 8;
    return (uint64_t)header->width * header->components;
}

static uint32_t sample_size(const pnm_header *header)
{
    return header->maxval > 255 && !is_plain(header) ? 2 : 1;
}

static bool samples_are_there(const cursor *in, const pnm_header *header, jscc_error *error)
{
    if (row_size(header) > (size_t)(in->end - in->at) / header->height / sample_size(header))
        return CLI_REFUSE(error, "it is cut off: too short for %ux%u pixels", header->width,
                          header->height);
    return true;
}

static void set_colour(const pnm_header *header, jscc_picture *picture)
{
    const char *type = header->tuple_type;
    if (!type[0]) {
        picture->has_alpha = header->components == 2 || header->components == 4;
        type = header->components > 4 ? "BANDS" : "";
    } else {
        picture->has_alpha = header->components > 1 && strstr(type, "_ALPHA");
    }
    uint32_t others = header->components - picture->has_alpha;
    if (others == 1)
        picture->colour = JSCC_COLOUR_GREY;
    else if (others >= 3 && (!type[0] || strncmp(type, "RGB", 3) == 0))
        picture->colour = JSCC_COLOUR_RGB;
    else if (others >= 4 && strncmp(type, "CMYK", 4) == 0)
        picture->colour = JSCC_COLOUR_CMYK;
    else
        picture->colour = JSCC_COLOUR_BANDS;
}

static bool new_picture(const cursor *in, const pnm_header *header, cli_reading *reading,
                        jscc_error *error)
{
    uint32_t depth = 1;
    while (header->maxval >> depth)
        depth++;
    if (jscc_picture_new(header->width, header->height, header->components, depth,
                         reading->settings, &reading->picture, error) != JSCC_OK)
        return false;
    jscc_picture *picture = reading->picture;
    set_colour(header, picture);
    if (in->comment_size && jscc_picture_set_metadata(picture, "comment", in->comment,
                                                      in->comment_size, error) != JSCC_OK)
        return false;
    if (header->maxval == cli_peak(picture))
        return true;
    char maxval[MAX_WORD];
    int length = snprintf(maxval, sizeof maxval, "%u", header->maxval);
    return jscc_picture_set_metadata(picture, PNM_MAXVAL_ITEM, maxval, (size_t)length, error) ==
           JSCC_OK;
}

/* Samples one at a time. Without a picture they are only passed over. */
static bool read_each_sample(cursor *in, const pnm_header *header, jscc_picture *picture,
                             jscc_error *error)
{
    size_t count = (size_t)row_size(header) * header->height;
    for (size_t i = 0; i < count; i++) {
        uint32_t value = 0;
        if (!is_plain(header)) {
            for (uint32_t byte = 0; byte < sample_size(header); byte++)
                value = value << 8 | *in->at++;
        } else if (!read_number(in, is_bitmap(header) ? 1 : SIZE_MAX, &value)) {
            return CLI_REFUSE(error, "it is cut off or malformed at sample %zu", i + 1);
        }
        if (value > header->maxval)
            return CLI_REFUSE(error, "a sample of %u exceeds its maxval of %u", value,
                              header->maxval);
        if (picture && header->maxval != cli_peak(picture))
            value = cli_rescale(value, header->maxval, cli_peak(picture));
        if (picture)
            cli_set_sample(picture, i, value ^ is_bitmap(header));
    }
    return true;
}

static void unpack_bitmap(const uint8_t *bytes, size_t stride, jscc_picture *picture)
{
    uint8_t *samples = picture->samples;
    for (size_t y = 0; y < picture->height; y++)
        for (size_t x = 0; x < picture->width; x++)
            *samples++ = !(bytes[y * stride + x / 8] & 0x80U >> x % 8);
}

static bool read_samples(cursor *in, const pnm_header *header, jscc_picture *picture,
                         jscc_error *error)
{
    if (is_plain(header) || (picture && header->magic != 4 && header->maxval != 255))
        return read_each_sample(in, header, picture, error);
    size_t size = (size_t)row_size(header) * header->height * sample_size(header);
    if (picture && header->magic == 4)
        unpack_bitmap(in->at, (size_t)row_size(header), picture);
    else if (picture)
        memcpy(picture->samples, in->at, size);
    in->at += size;
    return true;
}

/* A file may hold several pictures, end to end. */
bool pnm_read(cli_reading *reading, jscc_error *error)
{
    cursor in = {.at = reading->file.data, .end = reading->file.data + reading->file.size};
    while (pnm_has_signature(in.at, (size_t)(in.end - in.at))) {
        bool is_wanted = ++reading->page_count == reading->page;
        pnm_header header;
        if (!read_header(&in, &header, error) || !samples_are_there(&in, &header, error) ||
            (is_wanted && !new_picture(&in, &header, reading, error)) ||
            !read_samples(&in, &header, is_wanted ? reading->picture : NULL, error))
            return reading->page_count > reading->page;
        skip_blanks(&in);
    }
    return true;
}
