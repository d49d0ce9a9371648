#include "format/cli/base/message.h"
#include "format/cli/base/text.h"
#include "format/cli/picture/pnm.h"
#include "format/cli/picture/samples.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* In the order of their magic numbers, from P4. */
typedef enum pnm_kind { KIND_PBM, KIND_PGM, KIND_PPM, KIND_PAM, KIND_ANY, KIND_COUNT } pnm_kind;

static pnm_kind kind_of_type(const char *type)
{
    static const char *const types[KIND_COUNT] = {"pbm", "pgm", "ppm", "pam", "pnm"};
    pnm_kind kind = KIND_PBM;
    while (kind < KIND_COUNT && strcasecmp(type, types[kind]) != 0)
        kind++;
    return kind;
}

bool pnm_is_type(const char *type)
{
    return kind_of_type(type) != KIND_COUNT;
}

/* The simplest that loses nothing. */
static pnm_kind fitting_kind(const jscc_picture *picture)
{
    if (picture->components == 1)
        return picture->depth == 1 ? KIND_PBM : KIND_PGM;
    return picture->components == 3 && picture->colour == JSCC_COLOUR_RGB ? KIND_PPM : KIND_PAM;
}

static const char *what_is_lost(const jscc_picture *picture, pnm_kind kind)
{
    if (kind >= fitting_kind(picture))
        return NULL;
    if (cli_further_bands(picture))
        return "further bands";
    if (picture->has_alpha)
        return "alpha";
    if (picture->colour == JSCC_COLOUR_CMYK)
        return "CMYK";
    return picture->colour == JSCC_COLOUR_RGB ? "colour" : "shades of grey";
}

static uint32_t maxval_of(const jscc_picture *picture)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, PNM_MAXVAL_ITEM);
    uint64_t maxval;
    bool fits = item && cli_parse_integer((const char *)item->bytes, &maxval) &&
                maxval >> (picture->depth - 1) == 1;
    return fits ? (uint32_t)maxval : cli_peak(picture);
}

static void write_comment(cli_output *output, const jscc_picture *picture)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, "comment");
    for (const char *line = item ? (const char *)item->bytes : ""; *line;) {
        size_t length = strcspn(line, "\r\n");
        cli_output_print(output, "# %.*s\n", (int)length, line);
        line += length + (line[length] != '\0');
    }
}

static void write_header(cli_output *output, const jscc_picture *picture, pnm_kind kind)
{
    static const char *const tuple_types[] = {"GRAYSCALE", "RGB", "CMYK", "BANDS"};
    cli_output_print(output, "P%d\n", 4 + (int)kind);
    write_comment(output, picture);
    if (kind == KIND_PAM)
        cli_output_print(output,
                         "WIDTH %u\nHEIGHT %u\nDEPTH %u\nMAXVAL %u\nTUPLTYPE %s%s\nENDHDR\n",
                         picture->width, picture->height, picture->components, maxval_of(picture),
                         tuple_types[picture->colour], picture->has_alpha ? "_ALPHA" : "");
    else if (kind == KIND_PBM)
        cli_output_print(output, "%u %u\n", picture->width, picture->height);
    else
        cli_output_print(output, "%u %u\n%u\n", picture->width, picture->height,
                         maxval_of(picture));
}

static uint32_t components_of(const jscc_picture *picture, pnm_kind kind)
{
    if (kind == KIND_PAM)
        return picture->components;
    return kind == KIND_PPM ? 3 : 1;
}

static uint32_t sample_as(const jscc_picture *picture, pnm_kind kind, size_t pixel, uint32_t c)
{
    if (components_of(picture, kind) == picture->components && kind >= fitting_kind(picture))
        return cli_sample(picture, pixel * picture->components + c);
    uint32_t rgb[3];
    cli_pixel_rgb(picture, pixel, rgb);
    /* Rec. 709 luma. */
    return kind == KIND_PPM ? rgb[c]
                            : (2126 * rgb[0] + 7152 * rgb[1] + 722 * rgb[2] + 5000) / 10000;
}

/* These two return the size of the row. */

static size_t pack_bitmap_row(const jscc_picture *picture, size_t y, uint8_t *row)
{
    size_t size = ((size_t)picture->width + 7) / 8;
    memset(row, 0, size);
    for (size_t x = 0; x < picture->width; x++)
        if (sample_as(picture, KIND_PBM, y * picture->width + x, 0) <= cli_peak(picture) / 2)
            row[x / 8] |= (uint8_t)(0x80U >> x % 8);
    return size;
}

static size_t pack_row(const jscc_picture *picture, pnm_kind kind, size_t y, uint8_t *row)
{
    uint32_t maxval = maxval_of(picture);
    size_t size = 0;
    for (size_t x = 0; x < picture->width; x++) {
        for (uint32_t c = 0; c < components_of(picture, kind); c++) {
            uint32_t value = sample_as(picture, kind, y * picture->width + x, c);
            if (maxval != cli_peak(picture))
                value = cli_rescale(value, cli_peak(picture), maxval);
            if (maxval > 255)
                row[size++] = (uint8_t)(value >> 8);
            row[size++] = (uint8_t)value;
        }
    }
    return size;
}

static bool write_samples(cli_output *output, const jscc_picture *picture, pnm_kind kind)
{
    if (maxval_of(picture) == 255 && kind >= fitting_kind(picture) &&
        components_of(picture, kind) == picture->components) {
        cli_output_write(output, picture->samples, jscc_picture_size(picture));
        return true;
    }
    uint8_t *row = calloc((size_t)picture->width * components_of(picture, kind), 2);
    if (!row)
        return false;
    for (size_t y = 0; y < picture->height; y++) {
        size_t size =
            kind == KIND_PBM ? pack_bitmap_row(picture, y, row) : pack_row(picture, kind, y, row);
        if (!cli_output_write(output, row, size))
            break;
    }
    free(row);
    return true;
}

bool pnm_write(const char *path, const char *type, const jscc_picture *picture, jscc_error *error)
{
    pnm_kind kind = kind_of_type(type) == KIND_ANY ? fitting_kind(picture) : kind_of_type(type);
    cli_output *output;
    if (!cli_output_open_binary(path, &output, error))
        return false;
    write_header(output, picture, kind);
    if (!write_samples(output, picture, kind)) {
        cli_output_discard(output);
        return CLI_REFUSE_MEMORY(error);
    }
    if (!cli_output_commit(output, error))
        return false;
    const char *lost = what_is_lost(picture, kind);
    if (lost)
        cli_warn(path, ".%s holds no %s; .pam and .tif do", type, lost);
    return true;
}
