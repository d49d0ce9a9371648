/* The two functions that ImageMagick's loader looks for. */
#include "magick-coder/coder.h"

#define FORMAT_NAME "JSCC"
#define DESCRIPTION "Joint source-channel coded picture"

#if MAGICK_MAJOR_VERSION >= 7
static MagickBooleanType write_image(const ImageInfo *info, Image *image, ExceptionInfo *exception)
{
    return coder_write(info, image, exception) ? MagickTrue : MagickFalse;
}

static MagickInfo *new_single_picture_format(void)
{
    MagickInfo *format = AcquireMagickInfo(FORMAT_NAME, FORMAT_NAME, DESCRIPTION);
    format->flags &= ~(MagickStatusType)CoderAdjoinFlag;
    return format;
}
#else
static MagickBooleanType write_image(const ImageInfo *info, Image *image)
{
    return coder_write(info, image, &image->exception) ? MagickTrue : MagickFalse;
}

static MagickInfo *new_single_picture_format(void)
{
    MagickInfo *format = SetMagickInfo(FORMAT_NAME);
    format->description = ConstantString(DESCRIPTION);
    format->module = ConstantString(FORMAT_NAME);
    format->adjoin = MagickFalse;
    return format;
}
#endif

static MagickBooleanType has_signature(const unsigned char *bytes, size_t size)
{
    return jscc_has_signature(bytes, size) ? MagickTrue : MagickFalse;
}

size_t RegisterJSCCImage(void)
{
    MagickInfo *format = new_single_picture_format();
    format->decoder = coder_read;
    format->encoder = write_image;
    format->magick = has_signature;
    format->mime_type = ConstantString("image/x-jscc");
    format->version = ConstantString(jscc_version());
    RegisterMagickInfo(format);
    return MagickImageCoderSignature;
}

void UnregisterJSCCImage(void)
{
    UnregisterMagickInfo(FORMAT_NAME);
}
