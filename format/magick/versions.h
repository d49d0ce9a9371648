/* What differs between ImageMagick 6 and 7. */
#ifndef FORMAT_MAGICK_VERSIONS_H
#define FORMAT_MAGICK_VERSIONS_H

#include "format/magick/convert.h"

/* Version 7 passes an exception to most calls; version 6 keeps one in the image. */
#if MAGICK_MAJOR_VERSION >= 7
#define MAGICK_CALL(function, exception, ...) function(__VA_ARGS__, exception)
#define MAGICK_INHERIT_EXCEPTION(exception, image) ((void)(exception), (void)(image))
#define MAGICK_HAS_ALPHA(image) ((image)->alpha_trait != UndefinedPixelTrait)
#define MAGICK_SET_ALPHA(image, on)                                                                \
    ((image)->alpha_trait = (on) ? BlendPixelTrait : UndefinedPixelTrait)
#define MAGICK_X_RESOLUTION(image) ((image)->resolution.x)
#define MAGICK_Y_RESOLUTION(image) ((image)->resolution.y)
#else
#define MAGICK_CALL(function, exception, ...) ((void)(exception), function(__VA_ARGS__))
#define MAGICK_INHERIT_EXCEPTION(exception_, image)                                                \
    InheritException(exception_, &(image)->exception)
#define MAGICK_HAS_ALPHA(image) ((image)->matte != MagickFalse)
#define MAGICK_SET_ALPHA(image, on) ((image)->matte = (on) ? MagickTrue : MagickFalse)
#define MAGICK_X_RESOLUTION(image) ((image)->x_resolution)
#define MAGICK_Y_RESOLUTION(image) ((image)->y_resolution)
#endif

#endif
