/* What differs between ImageMagick 6 and 7, and small questions about an image. */
#ifndef IMAGEIO_MAGICK_VERSIONS_H
#define IMAGEIO_MAGICK_VERSIONS_H

#include "format/base/text.h"
#include "imageio/magick/convert.h"

#include <stdio.h>
#include <string.h>

/* Version 7 passes an exception to most calls; version 6 keeps one in the image. */
#if MAGICK_MAJOR_VERSION >= 7
#define MAGICK_CALL(function, exception, ...) function(__VA_ARGS__, exception)
#define MAGICK_INHERIT_EXCEPTION(exception, image) ((void)(exception), (void)(image))
#define MAGICK_HAS_ALPHA(image) ((image)->alpha_trait != UndefinedPixelTrait)
#define MAGICK_SET_ALPHA(image, on)                                                                \
    ((image)->alpha_trait = (on) ? BlendPixelTrait : UndefinedPixelTrait)
#define MAGICK_X_RESOLUTION(image) ((image)->resolution.x)
#define MAGICK_Y_RESOLUTION(image) ((image)->resolution.y)
#define MAGICK_META_CHANNELS(image) ((image)->number_meta_channels)
#define MAGICK_PALETTE_ALPHA(image, i) ((image)->colormap[i].alpha)
#define MAGICK_SET_PALETTE_ALPHA(image, i, value) ((image)->colormap[i].alpha = (value))
/* In the row that was got last. */
#define MAGICK_INDEX(image, x)                                                                     \
    ((size_t)GetPixelIndex(image, GetVirtualPixelQueue(image) + (x)*GetPixelChannels(image)))
#define MAGICK_SET_INDEX(image, x, index)                                                          \
    SetPixelIndex(image, (Quantum)(index),                                                         \
                  GetAuthenticPixelQueue(image) + (x)*GetPixelChannels(image))
/* Its command line goes on after a ResourceLimitError, and then ends with the status 0. */
#define MAGICK_LIMIT_ERROR ImageError
#else
#define MAGICK_LIMIT_ERROR ResourceLimitError
#define MAGICK_META_CHANNELS(image) ((size_t)0)
#define MAGICK_PALETTE_ALPHA(image, i) (QuantumRange - (image)->colormap[i].opacity)
#define MAGICK_SET_PALETTE_ALPHA(image, i, value)                                                  \
    ((image)->colormap[i].opacity = (Quantum)(QuantumRange - (value)))
#define MAGICK_INDEX(image, x) ((size_t)GetVirtualIndexQueue(image)[x])
#define MAGICK_SET_INDEX(image, x, index) (GetAuthenticIndexQueue(image)[x] = (IndexPacket)(index))
#define MAGICK_CALL(function, exception, ...) ((void)(exception), function(__VA_ARGS__))
#define MAGICK_INHERIT_EXCEPTION(exception_, image)                                                \
    InheritException(exception_, &(image)->exception)
#define MAGICK_HAS_ALPHA(image) ((image)->matte != MagickFalse)
#define MAGICK_SET_ALPHA(image, on) ((image)->matte = (on) ? MagickTrue : MagickFalse)
#define MAGICK_X_RESOLUTION(image) ((image)->x_resolution)
#define MAGICK_Y_RESOLUTION(image) ((image)->y_resolution)
#endif

/* Pixels pass to and from ImageMagick as 16-bit values, whatever its quantum. */
enum { MAGICK_FULL_DEPTH = 16, MAGICK_FULL_SCALE = 65535, MAGICK_MAX_CHANNELS = 5 };

/* A letter for each channel, as ExportImagePixels() and ImportImagePixels() take them. */
static inline void magick_channel_map(jscc_colour colour, bool has_alpha, const char *grey,
                                      char map[MAGICK_MAX_CHANNELS + 1])
{
    const char *letters = grey;
    if (colour != JSCC_COLOUR_GREY) {
        letters = colour == JSCC_COLOUR_CMYK ? "CMYK" : "RGB";
    }
    snprintf(map, MAGICK_MAX_CHANNELS + 1, "%s%s", letters, has_alpha ? "A" : "");
}

/* Fills in ImageMagick's reason, without the file name and the place in its source that follow it.
 */
static inline void magick_explain(const ExceptionInfo *exception, const char *lead,
                                  jscc_error *error)
{
    const char *reason = exception->reason != NULL ? exception->reason : "it is cut off or damaged";
    size_t length = strcspn(reason, "`@");
    length -= length > 0 && reason[length - 1] == ' ';
    source_explain(error, "%s: %.*s", lead, (int)length, reason);
}

/* Pixels are refused by the resource limits, or for want of memory and disk. Always false. */
static inline bool magick_refuse_pixels(const Image *image, ExceptionInfo *exception,
                                        jscc_error *error)
{
    MAGICK_INHERIT_EXCEPTION(exception, image);
    magick_explain(exception, "ImageMagick cannot hold the pixels", error);
    return false;
}

static inline uint32_t magick_saturated(size_t count)
{
    return count > UINT32_MAX ? UINT32_MAX : (uint32_t)count;
}

/* For the plain names, which cannot fail. */
static inline const char *magick_property(const Image *image, const char *name)
{
    ExceptionInfo *exception = AcquireExceptionInfo();
    const char *value = MAGICK_CALL(GetImageProperty, exception, image, name);
    DestroyExceptionInfo(exception);
    return value;
}

/* -strip leaves the text in the image, and only tells the PNG writer to pass over it. */
static inline bool magick_is_stripped(const Image *image)
{
    const char *excluded = GetImageArtifact(image, "png:exclude-chunk");
    return excluded != NULL && strstr(excluded, "tEXt") != NULL;
}

static inline bool magick_is_grey_space(ColorspaceType space)
{
    return space == GRAYColorspace || space == LinearGRAYColorspace;
}

/* The spaces that ImageMagick's own coders write without converting. */
static inline bool magick_is_storable_space(ColorspaceType space)
{
    return magick_is_grey_space(space) || space == sRGBColorspace || space == RGBColorspace ||
           space == scRGBColorspace || space == CMYKColorspace || space == TransparentColorspace ||
           space == UndefinedColorspace;
}

#endif
