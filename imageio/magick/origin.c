/* What an image tells of the file that it was read from. */
#include "imageio/magick/stored.h"
#include "imageio/magick/versions.h"

#include <stdlib.h>

static bool property_is(const Image *image, const char *name, const char *value)
{
    const char *found = magick_property(image, name);
    return found != NULL && LocaleCompare(found, value) == 0;
}

static bool type_is_among(const Image *image, const char *const *types)
{
    while (*types != NULL && LocaleCompare(image->magick, *types) != 0) {
        types++;
    }
    return *types != NULL;
}

static bool is_fits(const Image *image)
{
    return type_is_among(image, (const char *const[]){"FITS", "FTS", NULL});
}

bool magick_has_real_origin(const Image *image)
{
    return property_is(image, "quantum:format", "floating-point") ||
           type_is_among(image, (const char *const[]){"EXR", "HDR", "PFM", "PHM", "FL32", NULL});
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
    const magick_stored stored = magick_stored_samples(image);
    uint64_t held = image->colorspace == CMYKColorspace ? 4 : 3;
    if (magick_is_grey_space(image->colorspace) || magick_has_indexed_origin(image)) {
        held = 1;
    }
    if (stored.samples > held + MAGICK_HAS_ALPHA(image) + MAGICK_META_CHANNELS(image)) {
        source_lose(losses, LOSS_SAMPLES, "further bands");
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
    if (is_fits(image)) {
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
