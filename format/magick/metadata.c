#include "format/magick/metadata.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "format/magick/failure.h"
#include "format/magick/upright.h"
#include "format/magick/versions.h"

/* ImageMagick keeps EXIF as JPEG does, behind these bytes. */
static const char exif_prefix[6] = "Exif\0";
static const char *const profile_names[] = {"icc", "exif", "xmp", "iptc"};
enum { PROFILE_COUNT = sizeof profile_names / sizeof *profile_names };
static const char *const unit_names[] = {[UndefinedResolution] = "none",
                                         [PixelsPerInchResolution] = "inch",
                                         [PixelsPerCentimeterResolution] = "cm"};

static bool is_transposed(const Image *image)
{
    return image->orientation >= LeftTopOrientation && image->orientation <= LeftBottomOrientation;
}

static jscc_status export_profile(const Image *image, const char *name, jscc_picture *picture,
                                  jscc_error *error)
{
    const StringInfo *profile = GetImageProfile(image, name);
    if (!profile || GetStringInfoLength(profile) == 0)
        return JSCC_OK;
    size_t size = GetStringInfoLength(profile);
    uint8_t *bytes = malloc(size);
    if (!bytes)
        return MAGICK_FAIL_MEMORY(error);
    memcpy(bytes, GetStringInfoDatum(profile), size);

    size_t skip = 0;
    if (strcmp(name, "exif") == 0) {
        if (size > sizeof exif_prefix && memcmp(bytes, exif_prefix, sizeof exif_prefix) == 0)
            skip = sizeof exif_prefix;
        upright_exif(bytes + skip, size - skip, is_transposed(image));
    } else if (strcmp(name, "xmp") == 0) {
        upright_xmp(bytes, size);
    }
    jscc_status status = jscc_picture_set_metadata(picture, name, bytes + skip, size - skip, error);
    free(bytes);
    return status;
}

static jscc_status export_resolution(const Image *image, jscc_picture *picture, jscc_error *error)
{
    double x = MAGICK_X_RESOLUTION(image), y = MAGICK_Y_RESOLUTION(image);
    if (!(x > 0 && y > 0 && isfinite(x + y)))
        return JSCC_OK;
    bool swap = is_transposed(image);
    bool has_unit = image->units <= PixelsPerCentimeterResolution;
    char text[64];
    FormatLocaleString(text, sizeof text, "%.10g %.10g %s", swap ? y : x, swap ? x : y,
                       unit_names[has_unit ? image->units : UndefinedResolution]);
    return jscc_picture_set_metadata(picture, "resolution", text, strlen(text), error);
}

jscc_status magick_export_metadata(const Image *image, jscc_picture *picture,
                                   ExceptionInfo *exception, jscc_error *error)
{
    jscc_status status = export_resolution(image, picture, error);
    for (size_t i = 0; status == JSCC_OK && i < PROFILE_COUNT; i++)
        status = export_profile(image, profile_names[i], picture, error);
    const char *comment = MAGICK_CALL(GetImageProperty, exception, image, "comment");
    if (status == JSCC_OK && comment && *comment)
        status = jscc_picture_set_metadata(picture, "comment", comment, strlen(comment), error);
    return status;
}

static void import_profile(const jscc_metadata *item, Image *image, ExceptionInfo *exception)
{
    size_t skip = strcmp(item->name, "exif") == 0 ? sizeof exif_prefix : 0;
    StringInfo *profile = BlobToStringInfo(NULL, skip + item->size);
    if (!profile)
        return;
    memcpy(GetStringInfoDatum(profile), exif_prefix, skip);
    memcpy(GetStringInfoDatum(profile) + skip, item->bytes, item->size);
    /* A profile that ImageMagick rejects is no reason to lose the picture. */
    MAGICK_CALL(SetImageProfile, exception, image, item->name, profile);
    DestroyStringInfo(profile);
}

static void import_resolution(const char *text, Image *image)
{
    char *rest = NULL;
    double x = InterpretLocaleValue(text, &rest);
    double y = InterpretLocaleValue(rest, &rest);
    if (!(x > 0 && y > 0 && isfinite(x + y)))
        return;
    MAGICK_X_RESOLUTION(image) = x;
    MAGICK_Y_RESOLUTION(image) = y;
    rest += strspn(rest, " ");
    for (size_t unit = 0; unit < sizeof unit_names / sizeof *unit_names; unit++)
        if (strcmp(rest, unit_names[unit]) == 0)
            image->units = (ResolutionType)unit;
}

void magick_import_metadata(const jscc_picture *picture, Image *image, ExceptionInfo *exception)
{
    for (size_t i = 0; i < PROFILE_COUNT; i++) {
        const jscc_metadata *profile = jscc_picture_find_metadata(picture, profile_names[i]);
        if (profile)
            import_profile(profile, image, exception);
    }
    const jscc_metadata *comment = jscc_picture_find_metadata(picture, "comment");
    if (comment)
        MAGICK_CALL(SetImageProperty, exception, image, "comment", (const char *)comment->bytes);
    const jscc_metadata *resolution = jscc_picture_find_metadata(picture, "resolution");
    if (resolution)
        import_resolution((const char *)resolution->bytes, image);
}
