#include <string.h>

#include "imageio/magick/versions.h"
#include "imageio/source/metadata.h"

/* Before the name of any other profile, such as Photoshop's 8bim. */
#define OTHER_PROFILE "profile:"

/* ImageMagick keeps EXIF as JPEG does, behind these bytes. */
static const char exif_prefix[6] = "Exif\0";
static const char *const profile_names[] = {ITEM_ICC, ITEM_EXIF, ITEM_XMP, ITEM_IPTC, NULL};
#define PROFILE_ITEMS ITEM_ICC " " ITEM_EXIF " " ITEM_XMP " " ITEM_IPTC

_Static_assert((int)UndefinedResolution == UNIT_NONE && (int)PixelsPerInchResolution == UNIT_INCH &&
                   (int)PixelsPerCentimeterResolution == UNIT_CENTIMETRE,
               "the units are numbered alike");

static bool is_other_profile(const char *item)
{
    return strncmp(item, OTHER_PROFILE, strlen(OTHER_PROFILE)) == 0;
}

bool magick_holds_item(const char *name)
{
    static const char others[] =
        ITEM_COMMENT " " ITEM_TEXT " " ITEM_RESOLUTION " " ITEM_GAMMA " " ITEM_CHROMATICITIES;
    return word_is_among(name, PROFILE_ITEMS) || word_is_among(name, others) ||
           is_other_profile(name);
}

/* A property with a prefix is a reader's note on the file, or comes from a profile. Setting one of
 * the reserved ones changes the image, or even reads a file. */
static bool is_text(const char *key)
{
    static const char of_tiff[] = "tiff:artist tiff:copyright tiff:document tiff:hostcomputer "
                                  "tiff:make tiff:model tiff:software tiff:timestamp";
    static const char reserved[] =
        "background bias blue-primary channels colorspace comment compose compress delay "
        "delay_units density depth dispose gamma gravity green-primary height intensity intent "
        "interpolate loop opaque page profile red-primary rendering-intent signature size "
        "tile-offset type units version white-point width";
    return word_is_among(key, of_tiff) ||
           (strchr(key, ':') == NULL && !word_is_among(key, reserved));
}

static bool export_profile(const Image *image, const char *name, jscc_picture *picture,
                           source_losses *losses, jscc_error *error)
{
    const StringInfo *profile = GetImageProfile(image, name);
    const uint8_t *bytes = profile != NULL ? GetStringInfoDatum(profile) : NULL;
    const size_t size = profile != NULL ? GetStringInfoLength(profile) : 0;
    if (size == 0) {
        return true;
    }
    if (LocaleCompare(name, ITEM_EXIF) == 0) {
        return source_set_exif(picture, bytes, size, magick_orientation(image), error);
    }
    if (LocaleCompare(name, ITEM_XMP) == 0) {
        return source_set_xmp(picture, bytes, size, error);
    }
    if (LocaleCompare(name, ITEM_IPTC) == 0) {
        return source_set_item(picture, ITEM_IPTC, bytes, size, error);
    }
    const bool is_icc = LocaleCompare(name, ITEM_ICC) == 0 || LocaleCompare(name, "icm") == 0;
    /* A colour profile describes the space that the pixels have left. */
    if (is_icc && !magick_is_storable_space(image->colorspace)) {
        source_lose(losses, LOSS_OMITTED, "the colour profile of a converted space");
        return true;
    }
    char item[MagickPathExtent];
    (void)snprintf(item, sizeof item, OTHER_PROFILE "%s", name);
    if (!source_set_item(picture, is_icc ? ITEM_ICC : item, bytes, size, error)) {
        source_lose(losses, LOSS_OMITTED, "the profile '%.32s'", name);
    }
    return true;
}

static bool export_text(const Image *image, jscc_picture *picture, jscc_error *error)
{
    const char *comment = magick_property(image, "comment");
    buffer item = {0};
    ResetImagePropertyIterator(image);
    for (const char *key; (key = GetNextImageProperty(image)) != NULL;) {
        const char *value = is_text(key) ? magick_property(image, key) : NULL;
        if (value != NULL && !magick_is_stripped(image)) {
            source_add_text(&item, key, value);
        }
    }
    return source_take_item(picture, ITEM_TEXT, &item, error) &&
           (comment == NULL || source_set_text(picture, ITEM_COMMENT, comment, error));
}

static bool export_colorimetry(const Image *image, jscc_picture *picture, jscc_error *error)
{
    const ChromaticityInfo *given = &image->chromaticity;
    const double xy[] = {given->white_point.x,  given->white_point.y,   given->red_primary.x,
                         given->red_primary.y,  given->green_primary.x, given->green_primary.y,
                         given->blue_primary.x, given->blue_primary.y};
    const bool is_linear = image->colorspace == RGBColorspace ||
                           image->colorspace == scRGBColorspace ||
                           image->colorspace == LinearGRAYColorspace;
    /* ImageMagick calls any picture with a gamma above 0.75 linear, and may leave it that of sRGB.
     */
    const double gamma = is_linear && image->gamma < 0.75 ? 1 : image->gamma;
    return !magick_is_storable_space(image->colorspace) || image->colorspace == CMYKColorspace ||
           (source_set_gamma(picture, gamma, error) &&
            source_set_chromaticities(picture, xy, error));
}

bool magick_export_metadata(const Image *image, jscc_picture *picture, source_losses *losses,
                            jscc_error *error)
{
    const source_resolution resolution = {
        {MAGICK_X_RESOLUTION(image), MAGICK_Y_RESOLUTION(image)},
        image->units <= PixelsPerCentimeterResolution ? (source_unit)image->units : UNIT_NONE};
    bool ok = source_set_resolution(picture, resolution, 10, magick_orientation(image), error);
    for (const char *const *name = profile_names; ok && *name != NULL; name++) {
        ok = export_profile(image, *name, picture, losses, error);
    }
    ResetImageProfileIterator(image);
    for (const char *name; ok && (name = GetNextImageProfile(image)) != NULL;) {
        ok = word_is_among(name, PROFILE_ITEMS) ||
             export_profile(image, name, picture, losses, error);
    }
    return ok && export_text(image, picture, error) && export_colorimetry(image, picture, error);
}

static void import_profile(const jscc_metadata *item, const char *name, Image *image,
                           ExceptionInfo *exception)
{
    size_t skip = strcmp(name, ITEM_EXIF) == 0 ? sizeof exif_prefix : 0;
    StringInfo *profile = BlobToStringInfo(NULL, skip + item->size);
    if (profile == NULL) {
        return;
    }
    memcpy(GetStringInfoDatum(profile), exif_prefix, skip);
    memcpy(GetStringInfoDatum(profile) + skip, item->bytes, item->size);
    /* A profile that ImageMagick rejects is no reason to lose the picture. */
    MAGICK_CALL(SetImageProfile, exception, image, name, profile);
    DestroyStringInfo(profile);
}

/* The others go first, since ImageMagick takes profiles and a resolution out of Photoshop's. */
static void import_profiles(const jscc_picture *picture, Image *image, ExceptionInfo *exception)
{
    const jscc_metadata *item;
    for (size_t i = 0; (item = jscc_picture_metadata(picture, i)) != NULL; i++) {
        if (is_other_profile(item->name)) {
            import_profile(item, item->name + strlen(OTHER_PROFILE), image, exception);
        }
    }
    for (const char *const *name = profile_names; *name != NULL; name++) {
        if ((item = jscc_picture_find_metadata(picture, *name)) != NULL) {
            import_profile(item, *name, image, exception);
        }
    }
}

static void import_colorimetry(const jscc_picture *picture, Image *image)
{
    double xy[SOURCE_CHROMATICITIES];
    const bool has_xy = source_get_chromaticities(picture, xy);
    if (has_xy) {
        PrimaryInfo *points[] = {&image->chromaticity.white_point, &image->chromaticity.red_primary,
                                 &image->chromaticity.green_primary,
                                 &image->chromaticity.blue_primary};
        for (size_t i = 0; i < SOURCE_CHROMATICITIES / 2; i++) {
            *points[i] = (PrimaryInfo){xy[2 * i], xy[2 * i + 1], 1 - xy[2 * i] - xy[2 * i + 1]};
        }
    }
    /* Any intent would make the PNG writer call it sRGB. */
    if (source_get_gamma(picture, &image->gamma) || has_xy) {
        image->rendering_intent = UndefinedIntent;
    }
}

void magick_import_metadata(const jscc_picture *picture, Image *image, ExceptionInfo *exception)
{
    import_profiles(picture, image, exception);
    import_colorimetry(picture, image);
    const char *value = NULL;
    for (const char *key = NULL; (key = source_next_text(picture, key, &value)) != NULL;) {
        if (is_text(key)) {
            MAGICK_CALL(SetImageProperty, exception, image, key, value);
        }
    }
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, ITEM_COMMENT);
    if (comment != NULL) {
        MAGICK_CALL(SetImageProperty, exception, image, "comment", (const char *)comment->bytes);
    }
    source_resolution resolution;
    if (source_get_resolution(picture, &resolution)) {
        MAGICK_X_RESOLUTION(image) = resolution.pixels[0];
        MAGICK_Y_RESOLUTION(image) = resolution.pixels[1];
        image->units = (ResolutionType)resolution.unit;
    }
}
