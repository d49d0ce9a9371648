#include "imageio/tiff/tiff.h"

#include <string.h>

static const char FILE_NAME[] = "TIFF";

static tmsize_t read_bytes(thandle_t handle, void *bytes, tmsize_t wanted)
{
    tiff_stream *stream = handle;
    if (stream->position >= stream->file.size || wanted <= 0) {
        return 0;
    }
    size_t left = stream->file.size - (size_t)stream->position;
    size_t size = (size_t)wanted < left ? (size_t)wanted : left;
    memcpy(bytes, stream->file.bytes + stream->position, size);
    stream->position += size;
    return (tmsize_t)size;
}

static tmsize_t write_bytes(thandle_t handle, void *bytes, tmsize_t size)
{
    tiff_stream *stream = handle;
    tiff_put_bytes(&stream->file, stream->position, bytes, (size_t)size);
    stream->position += (size_t)size;
    return stream->file.failed ? -1 : size;
}

static toff_t seek(thandle_t handle, toff_t offset, int whence)
{
    tiff_stream *stream = handle;
    if (whence != SEEK_SET) {
        offset += whence == SEEK_END ? stream->file.size : stream->position;
    }
    stream->position = offset;
    return offset;
}

static int close_nothing(thandle_t handle)
{
    (void)handle;
    return 0;
}

static toff_t size_of(thandle_t handle)
{
    return ((tiff_stream *)handle)->file.size;
}

CODEC_PRINTF(4, 0)
static int keep_error(TIFF *tiff, void *user, const char *module, const char *format,
                      va_list arguments)
{
    (void)tiff;
    (void)module;
    tiff_stream *stream = user;
    jscc_error complaint;
    (void)vsnprintf(complaint.message, sizeof complaint.message, format, arguments);
    /* Some failures end with an error that is nothing but the file's name. */
    if (strcmp(complaint.message, FILE_NAME) != 0) {
        stream->complaint = complaint;
        stream->damage =
            stream->is_decoding && !stream->damage.message[0] ? complaint : stream->damage;
    }
    return 1;
}

/* Of the warnings about a directory, most only name a tag that libtiff does not know. */
CODEC_PRINTF(4, 0)
static int keep_damage(TIFF *tiff, void *user, const char *module, const char *format,
                       va_list arguments)
{
    (void)tiff;
    (void)module;
    tiff_stream *stream = user;
    const bool is_damage = stream->is_decoding ? strstr(format, "deprecated") == NULL &&
                                                     strstr(format, "Old-style") == NULL
                                               : strstr(format, "ignor") != NULL;
    if (is_damage && !stream->damage.message[0]) {
        (void)vsnprintf(stream->damage.message, sizeof stream->damage.message, format, arguments);
    }
    return 1;
}

TIFF *tiff_stream_open(tiff_stream *stream, const char *mode)
{
    TIFFOpenOptions *options = TIFFOpenOptionsAlloc();
    if (options == NULL) {
        stream->file.failed = true;
        return NULL;
    }
    TIFFOpenOptionsSetErrorHandlerExtR(options, keep_error, stream);
    TIFFOpenOptionsSetWarningHandlerExtR(options, keep_damage, stream);
    TIFF *tiff = TIFFClientOpenExt(FILE_NAME, mode, stream, read_bytes, write_bytes, seek,
                                   close_nothing, size_of, NULL, NULL, options);
    TIFFOpenOptionsFree(options);
    return tiff;
}

void tiff_stream_explain(const tiff_stream *stream, jscc_error *error)
{
    if (stream->file.failed) {
        source_explain(error, "out of memory");
    } else {
        source_explain(error, "libtiff gave up on it: %s",
                       stream->complaint.message[0] ? stream->complaint.message
                                                    : "it is cut off or damaged");
    }
}
