/* What differs between ImageMagick 6 and 7, and small questions about an image. */
#ifndef IMAGEIO_MAGICK_VERSIONS_H
#define IMAGEIO_MAGICK_VERSIONS_H

#include "imageio/magick/convert.h"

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
#else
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
