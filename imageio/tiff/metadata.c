#include "imageio/tiff/tiff.h"

#include "format/base/number.h"
#include "format/base/text.h"
#include "imageio/source/metadata.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

typedef enum tag_use {
    USE_OTHER,   /* copied as it is, by way of the "tiff-tags" item */
    USE_EXIF,    /* what EXIF keeps in its first directory */
    USE_ITEM,    /* it has an item of its own */
    USE_LAYOUT,  /* it holds only for the way this file stores its samples */
    USE_POINTER, /* it relies on more of the file, and cannot be copied */
} tag_use;

enum {
    IMAGEJ_COUNTS = 50838,
    IMAGEJ_METADATA = 50839,
    ZEISS_LSM = 34412,
    LERC_PARAMETERS = 50674,
    PHOTOSHOP_LAYERS = 37724
};

static const struct {
    uint16_t first, last;
    tag_use use;
} uses[] = {{TIFFTAG_SUBFILETYPE, TIFFTAG_PHOTOMETRIC, USE_LAYOUT},
            {TIFFTAG_FILLORDER, TIFFTAG_FILLORDER, USE_LAYOUT},
            {TIFFTAG_IMAGEDESCRIPTION, TIFFTAG_IMAGEDESCRIPTION, USE_ITEM},
            {TIFFTAG_MAKE, TIFFTAG_MODEL, USE_EXIF},
            {TIFFTAG_STRIPOFFSETS, TIFFTAG_STRIPBYTECOUNTS, USE_LAYOUT},
            {TIFFTAG_XRESOLUTION, TIFFTAG_YRESOLUTION, USE_ITEM},
            {TIFFTAG_PLANARCONFIG, TIFFTAG_PLANARCONFIG, USE_LAYOUT},
            {TIFFTAG_FREEOFFSETS, TIFFTAG_FREEBYTECOUNTS, USE_LAYOUT},
            {TIFFTAG_GROUP3OPTIONS, TIFFTAG_PAGENUMBER, USE_LAYOUT},
            {TIFFTAG_SOFTWARE, TIFFTAG_ARTIST, USE_EXIF},
            {TIFFTAG_PREDICTOR, TIFFTAG_PREDICTOR, USE_LAYOUT},
            {TIFFTAG_WHITEPOINT, TIFFTAG_PRIMARYCHROMATICITIES, USE_ITEM},
            {TIFFTAG_COLORMAP, TIFFTAG_COLORMAP, USE_LAYOUT},
            {TIFFTAG_TILEWIDTH, TIFFTAG_SUBIFD, USE_LAYOUT},
            {TIFFTAG_INKSET, TIFFTAG_INKSET, USE_LAYOUT},
            {TIFFTAG_EXTRASAMPLES, TIFFTAG_SAMPLEFORMAT, USE_LAYOUT},
            {TIFFTAG_JPEGTABLES, TIFFTAG_JPEGTABLES, USE_LAYOUT},
            {TIFFTAG_JPEGPROC, TIFFTAG_YCBCRSUBSAMPLING, USE_LAYOUT},
            {TIFFTAG_REFERENCEBLACKWHITE, TIFFTAG_REFERENCEBLACKWHITE, USE_LAYOUT},
            {TIFFTAG_XMLPACKET, TIFFTAG_XMLPACKET, USE_ITEM},
            {TIFFTAG_MATTEING, TIFFTAG_TILEDEPTH, USE_LAYOUT},
            {TIFFTAG_COPYRIGHT, TIFFTAG_COPYRIGHT, USE_EXIF},
            {TIFFTAG_RICHTIFFIPTC, TIFFTAG_RICHTIFFIPTC, USE_ITEM},
            {ZEISS_LSM, ZEISS_LSM, USE_POINTER},
            {TIFFTAG_EXIFIFD, TIFFTAG_EXIFIFD, USE_EXIF},
            {TIFFTAG_ICCPROFILE, TIFFTAG_ICCPROFILE, USE_ITEM},
            {TIFFTAG_GPSIFD, TIFFTAG_GPSIFD, USE_EXIF},
            {LERC_PARAMETERS, LERC_PARAMETERS, USE_LAYOUT}};

static tag_use use_of(const tiff_entry *entry)
{
    for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
        if (entry->tag >= uses[i].first && entry->tag <= uses[i].last) {
            return uses[i].use;
        }
    }
    /* These blocks have the byte order of their file, and ours is little-endian. */
    const bool is_swapped = entry->home->is_big_endian &&
                            (entry->tag == IMAGEJ_COUNTS || entry->tag == IMAGEJ_METADATA ||
                             entry->tag == PHOTOSHOP_LAYERS);
    if (is_swapped || entry->type == TIFF_IFD || entry->type >= TIFF_LONG8) {
        return USE_POINTER;
    }
    return geotiff_takes(entry) ? USE_ITEM : USE_OTHER;
}

static void add_entries(const tiff_directory *from, tag_use use, tiff_directory *to)
{
    for (size_t i = 0; i < from->count; i++) {
        if (use_of(&from->entries[i]) == use) {
            tiff_directory_add(to, &from->entries[i]);
        }
    }
}

void tiff_inherit_metadata(const tiff_bytes *bytes, uint64_t parent, tiff_directory *directory)
{
    tiff_directory above;
    tiff_directory_read(bytes, parent, &above);
    add_entries(&above, USE_EXIF, directory);
    add_entries(&above, USE_OTHER, directory);
    add_entries(&above, USE_ITEM, directory);
}

static bool read_resolution(TIFF *tiff, uint32_t orientation, jscc_picture *picture,
                            jscc_error *error)
{
    float across = 0;
    float down = 0;
    TIFFGetField(tiff, TIFFTAG_XRESOLUTION, &across);
    TIFFGetField(tiff, TIFFTAG_YRESOLUTION, &down);
    const source_unit unit =
        (source_unit)(tiff_short_field(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_INCH) - RESUNIT_NONE);
    return source_set_resolution(picture, (source_resolution){{across, down}, unit}, FLT_DIG + 1,
                                 orientation, error);
}

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

/* ImageJ's description holds a calibration, among lines that count the slices of the stack. */
static void drop_stack_lines(buffer *text)
{
    char *kept = (char *)text->bytes;
    for (const char *line = kept; *line;) {
        const size_t length = strcspn(line, "\n") + (line[strcspn(line, "\n")] == '\n');
        char key[16];
        (void)snprintf(key, sizeof key, "%.*s", (int)strcspn(line, "="), line);
        const bool is_count = word_is_among(key, "images slices channels frames hyperstack mode");
        memmove(kept, line, is_count ? 0 : length);
        kept += is_count ? 0 : length;
        line += length;
    }
    *kept = '\0';
}

/* Some programs describe the layout of their file there, which would mislead them about ours. */
static bool read_comment(const tiff_directory *directory, imageio_reading *reading,
                         jscc_error *error)
{
    const tiff_entry *entry = tiff_directory_find(directory, TIFFTAG_IMAGEDESCRIPTION);
    if (entry == NULL) {
        return true;
    }
    SCOPED_BUFFER copy = {0};
    buffer_append(&copy, entry->values, tiff_entry_size(entry));
    buffer_append_number(&copy, 0, 1);
    if (copy.failed) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    const char *text = (const char *)copy.bytes;
    if (starts_with(text, "ImageJ=")) {
        drop_stack_lines(&copy);
    }
    const bool is_shape = starts_with(text, "{\"shape\": ");
    if (is_shape || (strstr(text, "<OME ") != NULL && reading->page_count > 1)) {
        if (!is_shape || strchr(text + strlen("{\"shape\": "), ':') != NULL) {
            source_lose(&reading->losses, LOSS_OMITTED, "a description of its layout");
        }
        copy.bytes[0] = '\0';
    }
    copy.size = strlen(text);
    return source_take_item(reading->picture, ITEM_COMMENT, &copy, error);
}

static bool read_blocks(const tiff_directory *directory, imageio_reading *reading,
                        jscc_error *error)
{
    enum { SPACE_OFFSET = 16 };
    jscc_picture *picture = reading->picture;
    const tiff_entry *icc = tiff_directory_find(directory, TIFFTAG_ICCPROFILE);
    const tiff_entry *xmp = tiff_directory_find(directory, TIFFTAG_XMLPACKET);
    const tiff_entry *iptc = tiff_directory_find(directory, TIFFTAG_RICHTIFFIPTC);
    if (icc != NULL && tiff_entry_size(icc) >= SPACE_OFFSET + 4 &&
        memcmp(icc->values + SPACE_OFFSET, "Lab ", 4) == 0) {
        source_lose(&reading->losses, LOSS_OMITTED, "its L*a*b* profile");
        icc = NULL;
    }
    return (icc == NULL ||
            source_set_item(picture, ITEM_ICC, icc->values, tiff_entry_size(icc), error)) &&
           (xmp == NULL || source_set_xmp(picture, xmp->values, tiff_entry_size(xmp), error)) &&
           (iptc == NULL ||
            source_set_item(picture, ITEM_IPTC, iptc->values, tiff_entry_size(iptc), error));
}

static bool read_chromaticities(TIFF *tiff, jscc_picture *picture, jscc_error *error)
{
    const float *white = NULL;
    const float *primaries = NULL;
    TIFFGetField(tiff, TIFFTAG_WHITEPOINT, &white);
    TIFFGetField(tiff, TIFFTAG_PRIMARYCHROMATICITIES, &primaries);
    double xy[SOURCE_CHROMATICITIES];
    for (size_t i = 0; i < SOURCE_CHROMATICITIES; i++) {
        const float *given = i < 2 ? white : primaries;
        xy[i] = given != NULL ? given[i < 2 ? i : i - 2] : source_srgb_chromaticities[i];
    }
    return source_set_chromaticities(picture, xy, error);
}

static bool read_entries(const tiff_directory *directory, tag_use use, const char *name,
                         imageio_reading *reading, jscc_error *error)
{
    tiff_directory chosen = {.count = 0};
    add_entries(directory, use, &chosen);
    static const uint16_t extremes[] = {TIFFTAG_MINSAMPLEVALUE, TIFFTAG_MAXSAMPLEVALUE,
                                        TIFFTAG_SMINSAMPLEVALUE, TIFFTAG_SMAXSAMPLEVALUE};
    for (size_t i = 0; !reading->is_exact && i < sizeof extremes / sizeof *extremes; i++) {
        tiff_directory_remove(&chosen, extremes[i]);
    }
    /* These describe every slice of a stack. */
    if (reading->page_count > 1 && tiff_directory_find(&chosen, IMAGEJ_METADATA) != NULL) {
        tiff_directory_remove(&chosen, IMAGEJ_COUNTS);
        tiff_directory_remove(&chosen, IMAGEJ_METADATA);
        source_lose(&reading->losses, LOSS_OMITTED, "ImageJ's notes on the stack");
    }
    buffer block = {0};
    if (chosen.count > 0) {
        tiff_directory_write(&chosen, NULL, &block);
    }
    if (chosen.is_partial) {
        source_lose(&reading->losses, LOSS_OMITTED, "some TIFF tags");
    }
    return source_take_item(reading->picture, name, &block, error);
}

bool tiff_read_metadata(TIFF *tiff, const tiff_directory *directory, uint32_t orientation,
                        imageio_reading *reading, jscc_error *error)
{
    for (size_t i = 0; i < directory->count; i++) {
        if (use_of(&directory->entries[i]) == USE_POINTER) {
            source_lose(&reading->losses, LOSS_OMITTED, "TIFF tag %u", directory->entries[i].tag);
        }
    }
    if (directory->is_partial) {
        source_lose(&reading->losses, LOSS_OMITTED, "some TIFF tags");
    }
    SCOPED_BUFFER geotiff = {0};
    geotiff_to_text(directory, &geotiff);
    return read_resolution(tiff, orientation, reading->picture, error) &&
           read_comment(directory, reading, error) && read_blocks(directory, reading, error) &&
           read_chromaticities(tiff, reading->picture, error) &&
           read_entries(directory, USE_EXIF, ITEM_EXIF, reading, error) &&
           source_take_item(reading->picture, ITEM_GEOTIFF, &geotiff, error) &&
           (orientation == ORIENTATION_TOPLEFT ||
            source_lose_place(reading->picture, &reading->losses, error)) &&
           read_entries(directory, USE_OTHER, ITEM_TIFF_TAGS, reading, error);
}

static void write_bytes(TIFF *tiff, uint32_t tag, const jscc_metadata *item)
{
    if (item != NULL && item->size && item->size <= UINT32_MAX) {
        TIFFSetField(tiff, tag, (uint32_t)item->size, item->bytes);
    }
}

/* An OME description gives the size of the picture, and its readers believe that. */
bool tiff_holds_comment(const jscc_picture *picture)
{
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, ITEM_COMMENT);
    const char *ome = comment != NULL ? strstr((const char *)comment->bytes, "<OME ") : NULL;
    const char *width = ome != NULL ? strstr(ome, " SizeX=\"") : NULL;
    return width == NULL || strtoul(strchr(width, '"') + 1, NULL, 10) == picture->width;
}

void tiff_write_known_tags(TIFF *tiff, const jscc_picture *picture)
{
    source_resolution resolution;
    if (source_get_resolution(picture, &resolution)) {
        TIFFSetField(tiff, TIFFTAG_XRESOLUTION, resolution.pixels[0]);
        TIFFSetField(tiff, TIFFTAG_YRESOLUTION, resolution.pixels[1]);
        TIFFSetField(tiff, TIFFTAG_RESOLUTIONUNIT, RESUNIT_NONE + (int)resolution.unit);
    }
    double xy[SOURCE_CHROMATICITIES];
    if (source_get_chromaticities(picture, xy)) {
        float numbers[SOURCE_CHROMATICITIES];
        for (size_t i = 0; i < SOURCE_CHROMATICITIES; i++) {
            numbers[i] = (float)xy[i];
        }
        TIFFSetField(tiff, TIFFTAG_WHITEPOINT, numbers);
        TIFFSetField(tiff, TIFFTAG_PRIMARYCHROMATICITIES, numbers + 2);
    }
    write_bytes(tiff, TIFFTAG_ICCPROFILE, jscc_picture_find_metadata(picture, ITEM_ICC));
    write_bytes(tiff, TIFFTAG_XMLPACKET, jscc_picture_find_metadata(picture, ITEM_XMP));
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, ITEM_COMMENT);
    if (comment != NULL && tiff_holds_comment(picture)) {
        TIFFSetField(tiff, TIFFTAG_IMAGEDESCRIPTION, comment->bytes);
    }
}

/* `block` has to outlive `directory`. */
static void add_block(const jscc_picture *picture, const char *name, tiff_bytes *block,
                      tiff_directory *directory)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    if (item != NULL) {
        tiff_directory first;
        tiff_read_first_directory(item->bytes, item->size, block, &first);
        add_entries(&first, USE_EXIF, directory);
        add_entries(&first, USE_OTHER, directory);
        tiff_directory_add(directory, tiff_directory_find(&first, TIFFTAG_IMAGEDESCRIPTION));
    }
}

bool tiff_add_foreign_tags(const jscc_picture *picture, const source_form *form,
                           tiff_stream *stream, jscc_error *error)
{
    tiff_bytes file;
    tiff_directory directory;
    tiff_read_first_directory(stream->file.bytes, stream->file.size, &file, &directory);
    const size_t own_count = directory.count;
    tiff_bytes exif;
    tiff_bytes others;
    add_block(picture, ITEM_EXIF, &exif, &directory);
    add_block(picture, ITEM_TIFF_TAGS, &others, &directory);
    const jscc_metadata *iptc = jscc_picture_find_metadata(picture, ITEM_IPTC);
    if (iptc != NULL && iptc->size > 0) {
        tiff_directory_add(&directory,
                           &(tiff_entry){TIFFTAG_RICHTIFFIPTC, TIFF_UNDEFINED, iptc->size,
                                         iptc->bytes, &tiff_big_endian, NULL});
    }
    SCOPED_BUFFER values = {0};
    const jscc_metadata *geotiff = jscc_picture_find_metadata(picture, ITEM_GEOTIFF);
    geotiff_from_text(geotiff != NULL ? (const char *)geotiff->bytes : "", &values, &directory);
    stream->file.failed |= values.failed;
    char no_data[NUMBER_REAL_SIZE];
    if (form->has_no_data && isfinite(form->no_data)) {
        number_print_real(form->no_data, DBL_DECIMAL_DIG, no_data);
        tiff_directory_add(&directory,
                           &(tiff_entry){GEOTIFF_NO_DATA, TIFF_ASCII, strlen(no_data) + 1,
                                         (const uint8_t *)no_data, &tiff_big_endian, NULL});
    }
    if (directory.count > own_count) {
        tiff_directory_write(&directory, &file, &stream->file);
    }
    return !stream->file.failed || SOURCE_REFUSE_MEMORY(error);
}
