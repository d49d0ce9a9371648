/* What an image tells of the file that it was read from. */
#include "format/base/tiff_directory.h"
#include "imageio/magick/versions.h"
#include "imageio/pnm/pnm.h"
#include "imageio/source/metadata.h"

#include <stdlib.h>

/* MagickCore exports these for its coders, but its installed headers do not declare them. */
void *MapBlob(int descriptor, MapMode mode, MagickOffsetType offset, size_t size);
MagickBooleanType UnmapBlob(void *map, size_t size);

/* ImageMagick drops samples that it has no channel for, their sign and maxval, a WebP's orientation
 * and a PNG's cICP, and leaves no trace in the image. So the file's header is read again. All stays
 * zero for a pipe, and for other types than TIFF, PNM, PNG and WebP. */
typedef struct stored_facts {
    uint64_t samples, maxval;
    bool is_signed, has_png_meaning;
    uint32_t orientation;
} stored_facts;

static stored_facts look_at_tiff(const tiff_bytes *bytes, size_t page)
{
    enum { SAMPLES_PER_PIXEL = 277, SAMPLE_FORMAT = 339, SIGNED = 2 };
    tiff_directory directory;
    uint64_t next = tiff_directory_read(bytes, bytes->first_directory, &directory);
    for (; page > 0 && directory.count > 0; page--) {
        next = tiff_directory_read(bytes, next, &directory);
    }
    return (stored_facts){.samples = tiff_directory_number(&directory, SAMPLES_PER_PIXEL, 0),
                          .is_signed =
                              tiff_directory_number(&directory, SAMPLE_FORMAT, 0) == SIGNED};
}

static stored_facts look_at_webp(byte_cursor rest)
{
    enum { FILE_HEAD = 12, CHUNK_HEAD = 8 };
    cursor_take(&rest, FILE_HEAD);
    for (const uint8_t *head; (head = cursor_take(&rest, CHUNK_HEAD)) != NULL;) {
        const uint32_t size = __builtin_bswap32((uint32_t)load_number(head + 4, 4));
        if (memcmp(head, "EXIF", 4) == 0 && size <= rest.left) {
            return (stored_facts){.orientation = source_exif_orientation(rest.bytes, size)};
        }
        cursor_take(&rest, (uint64_t)size + size % 2);
    }
    return (stored_facts){0};
}

static stored_facts look_at_png(byte_cursor rest)
{
    enum { SIGNATURE = 8, CHUNK_HEAD = 8, CHUNK_TAIL = 4 };
    stored_facts stored = {0};
    cursor_take(&rest, SIGNATURE);
    for (const uint8_t *head; (head = cursor_take(&rest, CHUNK_HEAD)) != NULL;) {
        stored.has_png_meaning |=
            memcmp(head + 4, "cICP", 4) == 0 || memcmp(head + 4, "pCAL", 4) == 0;
        cursor_take(&rest, load_number(head, 4) + CHUNK_TAIL);
    }
    return stored;
}

static stored_facts look_at(const Image *image, const uint8_t *bytes, size_t size)
{
    tiff_bytes tiff;
    pnm_header pnm;
    if (strstr(image->magick, "TIF") != NULL && tiff_bytes_open(bytes, size, &tiff)) {
        return look_at_tiff(&tiff, image->scene);
    }
    if (image->scene == 0 && pnm_read_header(bytes, size, &pnm)) {
        return (stored_facts){.samples = pnm.magic == 7 ? pnm.components : 0, .maxval = pnm.maxval};
    }
    if (strcmp(image->magick, "PNG") == 0) {
        return look_at_png((byte_cursor){bytes, size, false});
    }
    return strcmp(image->magick, "WEBP") == 0 ? look_at_webp((byte_cursor){bytes, size, false})
                                              : (stored_facts){0};
}

/* The name as it was given may have a type before it and a page after it. */
static FILE *open_origin(const Image *image)
{
    char given[MagickPathExtent];
    CopyMagickString(given, image->magick_filename, sizeof given);
    if (!IsPathAccessible(given) && strrchr(given, '[') != NULL) {
        *strrchr(given, '[') = '\0';
    }
    const char *name =
        !IsPathAccessible(given) && strchr(given, ':') != NULL ? strchr(given, ':') + 1 : given;
    const bool is_file = strcmp(name, "-") != 0 && IsPathAccessible(name);
    return is_file && IsRightsAuthorized(PathPolicyDomain, ReadPolicyRights, name)
               ? fopen(name, "rb")
               : NULL;
}

static stored_facts look_at_origin(const Image *image)
{
    stored_facts stored = {0};
    FILE *stream = open_origin(image);
    if (stream == NULL) {
        return stored;
    }
    const size_t size = fseeko(stream, 0, SEEK_END) == 0 ? (size_t)ftello(stream) : 0;
    void *bytes = MapBlob(fileno(stream), ReadMode, 0, size);
    if (bytes != NULL) {
        stored = look_at(image, bytes, size);
        UnmapBlob(bytes, size);
    }
    (void)fclose(stream);
    return stored;
}

OrientationType magick_orientation(const Image *image)
{
    const StringInfo *exif = GetImageProfile(image, ITEM_EXIF);
    /* Some other readers turn the pixels themselves, and leave the EXIF as it was. */
    if (image->orientation != UndefinedOrientation || exif == NULL ||
        !word_is_among(image->magick, "WEBP PNG")) {
        return image->orientation;
    }
    /* Before any writer is called, the tag in the profile is overwritten with the image's own. */
    const uint32_t stored = look_at_origin(image).orientation;
    return (OrientationType)(stored != 0 ? stored
                                         : source_exif_orientation(GetStringInfoDatum(exif),
                                                                   GetStringInfoLength(exif)));
}

static bool property_is(const Image *image, const char *name, const char *value)
{
    const char *found = magick_property(image, name);
    return found != NULL && LocaleCompare(found, value) == 0;
}

bool magick_has_real_origin(const Image *image)
{
    return property_is(image, "quantum:format", "floating-point") ||
           word_is_among(image->magick, "EXR HDR PFM PHM FL32");
}

bool magick_has_indexed_origin(const Image *image)
{
    /* Grey files are read through a palette too. */
    return property_is(image, "png:IHDR.color-type-orig", "3") ||
           property_is(image, "tiff:photometric", "palette") ||
           (image->storage_class == PseudoClass && image->colorspace == sRGBColorspace);
}

bool magick_has_inverted_origin(const Image *image)
{
    /* At other depths ImageMagick leaves such samples as they are, and so shows a negative. */
    return property_is(image, "tiff:photometric", "min-is-white") &&
           (image->depth == 1 || image->depth == 8 || image->depth >= 16);
}

size_t magick_origin_depth(const Image *image)
{
    const char *depth = magick_property(image, "png:IHDR.bit-depth-orig");
    return depth != NULL && property_is(image, "png:IHDR.color-type-orig", "0")
               ? strtoul(depth, NULL, 10)
               : image->depth;
}

static void note_stored(const Image *image, source_losses *losses)
{
    const stored_facts stored = look_at_origin(image);
    uint64_t held = image->colorspace == CMYKColorspace ? 4 : 3;
    if (magick_is_grey_space(image->colorspace) || magick_has_indexed_origin(image)) {
        held = 1;
    }
    if (stored.samples > held + MAGICK_HAS_ALPHA(image) + MAGICK_META_CHANNELS(image)) {
        source_lose(losses, LOSS_SAMPLES, "further bands");
    }
    if (stored.has_png_meaning) {
        source_lose(losses, LOSS_OMITTED, "the colour space or calibration of a PNG");
    }
    if (stored.is_signed || property_is(image, "quantum:format", "signed")) {
        source_lose(losses, LOSS_SAMPLES, "signed samples");
    }
    if ((stored.maxval & (stored.maxval + 1)) != 0) {
        source_lose(losses, LOSS_PRECISION, "a maxval of %llu", (unsigned long long)stored.maxval);
    }
}

static void note_tiff(const Image *image, source_losses *losses)
{
    if (property_is(image, "tiff:alpha", "associated")) {
        source_lose(losses, LOSS_PRECISION, "premultiplied samples");
    }
    if (MAGICK_HAS_ALPHA(image) && property_is(image, "tiff:alpha", "unspecified")) {
        source_lose(losses, LOSS_SAMPLES, "further bands");
    }
    if (property_is(image, "tiff:photometric", "min-is-white") &&
        !magick_has_inverted_origin(image)) {
        source_lose(losses, LOSS_SAMPLES, "min-is-white samples of %zu bits", image->depth);
    }
    if (property_is(image, "tiff:photometric", "YCBCR") && image->compression != JPEGCompression) {
        source_lose(losses, LOSS_PRECISION, "YCbCr samples");
    }
    if (property_is(image, "tiff:photometric", "separated") &&
        image->colorspace != CMYKColorspace) {
        source_lose(losses, LOSS_SAMPLES, "inks");
    }
}

void magick_note_origin(const Image *image, source_losses *losses)
{
    if (magick_has_real_origin(image)) {
        source_lose(losses, LOSS_PRECISION, "floating-point samples");
    } else if (image->depth > 16) {
        source_lose(losses, LOSS_PRECISION, "samples of more than 16 bits");
    }
    if (word_is_among(image->magick, "FITS FTS")) {
        source_lose(losses, image->depth > 8 ? LOSS_SAMPLES : LOSS_PRECISION,
                    "FITS values, which ImageMagick scales or clips");
    }
    if (!magick_is_storable_space(image->colorspace)) {
        source_lose(losses, LOSS_PRECISION, "%s samples",
                    CommandOptionToMnemonic(MagickColorspaceOptions, image->colorspace));
    }
    if (magick_has_indexed_origin(image) && image->storage_class != PseudoClass) {
        source_lose(losses, LOSS_PRECISION, "palette indexes");
    }
    note_stored(image, losses);
    note_tiff(image, losses);
}
