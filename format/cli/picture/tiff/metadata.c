#include "format/cli/picture/tiff/metadata.h"

#include "format/cli/base/message.h"
#include "format/cli/picture/range.h"
#include "format/cli/picture/tiff/geotiff.h"
#include "format/magick/upright.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_LINE = 96 };

/* What EXIF keeps in the first directory, less what describes the samples or has its own item. */
static const uint16_t exif_tags[] = {TIFFTAG_MAKE,     TIFFTAG_MODEL,  TIFFTAG_SOFTWARE,
                                     TIFFTAG_DATETIME, TIFFTAG_ARTIST, TIFFTAG_COPYRIGHT,
                                     TIFFTAG_EXIFIFD,  TIFFTAG_GPSIFD};

static const char *const unit_names[] = {
    [RESUNIT_NONE] = "none", [RESUNIT_INCH] = "inch", [RESUNIT_CENTIMETER] = "cm"};

static bool set_item(jscc_picture *picture, const char *name, const void *bytes, size_t size,
                     jscc_error *error)
{
    return !size || jscc_picture_set_metadata(picture, name, bytes, size, error) == JSCC_OK;
}

bool tiff_set_text(jscc_picture *picture, const char *name, const char *text, jscc_error *error)
{
    return set_item(picture, name, text, strlen(text), error);
}

static bool read_resolution(TIFF *tiff, uint16_t orientation, jscc_picture *picture,
                            jscc_error *error)
{
    float across;
    float down;
    uint16_t unit = RESUNIT_INCH;
    TIFFGetField(tiff, TIFFTAG_RESOLUTIONUNIT, &unit);
    if (!TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across) ||
        !TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down) || !(across > 0 && down > 0) ||
        unit < RESUNIT_NONE || unit > RESUNIT_CENTIMETER)
        return true;
    bool is_turned = orientation >= ORIENTATION_LEFTTOP;
    char text[MAX_LINE];
    (void)snprintf(text, sizeof text, "%.7g %.7g %s", is_turned ? down : across,
                   is_turned ? across : down, unit_names[unit]);
    return tiff_set_text(picture, "resolution", text, error);
}

/* Some programs describe the layout of their file there, which would mislead them about ours. */
static bool read_comment(TIFF *tiff, jscc_picture *picture, jscc_error *error)
{
    static const char *const layout_marks[] = {"{\"shape\": ", "ImageJ=", "<OME "};
    const char *text;
    if (!TIFFGetField(tiff, TIFFTAG_IMAGEDESCRIPTION, &text))
        return true;
    for (size_t i = 0; i < sizeof layout_marks / sizeof *layout_marks; i++)
        if (strstr(text, layout_marks[i]))
            return true;
    return tiff_set_text(picture, "comment", text, error);
}

static bool read_profile(TIFF *tiff, jscc_picture *picture, jscc_error *error)
{
    enum { SPACE_OFFSET = 16 };
    uint32_t size;
    const uint8_t *profile;
    if (!TIFFGetField(tiff, TIFFTAG_ICCPROFILE, &size, &profile))
        return true;
    bool is_of_converted_space =
        size >= SPACE_OFFSET + 4 && memcmp(profile + SPACE_OFFSET, "Lab ", 4) == 0;
    return is_of_converted_space || set_item(picture, "icc", profile, size, error);
}

static bool read_xmp(TIFF *tiff, jscc_picture *picture, jscc_error *error)
{
    uint32_t size;
    const char *packet;
    if (!TIFFGetField(tiff, TIFFTAG_XMLPACKET, &size, &packet) || !size)
        return true;
    char *copy = malloc(size);
    if (!copy)
        return CLI_REFUSE_MEMORY(error);
    upright_xmp(memcpy(copy, packet, size), size);
    bool ok = set_item(picture, "xmp", copy, size, error);
    free(copy);
    return ok;
}

static void add_exif_entries(const tiff_directory *from, tiff_directory *to)
{
    for (size_t i = 0; i < sizeof exif_tags / sizeof *exif_tags; i++)
        tiff_directory_add(to, tiff_directory_find(from, exif_tags[i]));
}

/* Takes over `made`. */
static bool set_made_item(jscc_picture *picture, const char *name, bool was_made, tiff_stream *made,
                          jscc_error *error)
{
    bool ok = was_made ? set_item(picture, name, made->data, made->size, error)
                       : CLI_REFUSE_MEMORY(error);
    free(made->data);
    return ok;
}

static bool read_exif(const tiff_directory *directory, jscc_picture *picture, jscc_error *error)
{
    tiff_directory chosen = {.count = 0};
    add_exif_entries(directory, &chosen);
    tiff_stream block = {0};
    return !chosen.count ||
           set_made_item(picture, "exif", tiff_directory_write(&chosen, NULL, &block), &block,
                         error);
}

static bool read_geotiff(const tiff_directory *directory, jscc_picture *picture, jscc_error *error)
{
    tiff_stream text = {0};
    return set_made_item(picture, "geotiff", geotiff_to_text(directory, &text), &text, error);
}

bool tiff_read_metadata(TIFF *tiff, const tiff_directory *directory, uint16_t orientation,
                        jscc_picture *picture, jscc_error *error)
{
    return read_resolution(tiff, orientation, picture, error) &&
           read_comment(tiff, picture, error) && read_profile(tiff, picture, error) &&
           read_xmp(tiff, picture, error) && read_exif(directory, picture, error) &&
           read_geotiff(directory, picture, error);
}

static void write_resolution(TIFF *tiff, const jscc_picture *picture)
{
    double across;
    double down;
    const char *name = cli_get_number_pair(picture, "resolution", &across, &down);
    for (int unit = RESUNIT_NONE; name && unit <= RESUNIT_CENTIMETER; unit++) {
        if (strcmp(name, unit_names[unit]) == 0 && across > 0 && down > 0) {
            TIFFSetField(tiff, TIFFTAG_XRESOLUTION, across);
            TIFFSetField(tiff, TIFFTAG_YRESOLUTION, down);
            TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, unit);
        }
    }
}

static void write_bytes(TIFF *tiff, uint32_t tag, const jscc_metadata *item)
{
    if (item && item->size && item->size <= UINT32_MAX)
        TIFFSetField(tiff, tag, (uint32_t)item->size, item->bytes);
}

void tiff_write_known_tags(TIFF *tiff, const jscc_picture *picture)
{
    write_resolution(tiff, picture);
    write_bytes(tiff, TIFFTAG_ICCPROFILE, jscc_picture_find_metadata(picture, "icc"));
    write_bytes(tiff, TIFFTAG_XMLPACKET, jscc_picture_find_metadata(picture, "xmp"));
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, "comment");
    if (comment)
        TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, comment->bytes);
}

void tiff_add_exif(const jscc_picture *picture, tiff_bytes *exif, tiff_directory *directory)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, "exif");
    if (!item || !tiff_bytes_open(item->bytes, item->size, exif))
        return;
    tiff_directory first;
    tiff_directory_read(exif, exif->first_directory, &first);
    add_exif_entries(&first, directory);
}
