/* Writes PNG with zlib alone, so that a build without libpng can give a picture that any system
 * shows. It keeps no metadata. */
#include "imageio/format.h"
#include "imageio/png/scanlines.h"

#include <zlib.h>

static void append_chunk(buffer *file, const char type[4], const uint8_t *content, size_t size)
{
    buffer_append_number(file, size, 4);
    buffer_append(file, type, 4);
    buffer_append(file, content, size);
    buffer_append_number(file, crc32(crc32(0, (const Bytef *)type, 4), content, (uInt)size), 4);
}

static bool append_pixels(buffer *file, const jscc_picture *picture)
{
    SCOPED_BUFFER lines = scanlines_filtered(picture);
    SCOPED_BUFFER packed = {0};
    uLongf size = compressBound((uLong)lines.size);
    /* The lengths of a chunk, and zlib's on Windows, have 32 bits. */
    const bool ok = !lines.failed && lines.size < INT32_MAX &&
                    buffer_extend(&packed, size) != NULL &&
                    compress(packed.bytes, &size, lines.bytes, (uLong)lines.size) == Z_OK;
    if (ok) {
        append_chunk(file, "IDAT", packed.bytes, size);
    }
    return ok;
}

static bool write_png(imageio_writing *writing, jscc_error *error)
{
    const scanline_shape shape = scanline_shape_of(writing->picture);
    uint8_t header[13] = {[8] = (uint8_t)shape.bits, [9] = (uint8_t)shape.colour_type};
    store_number(header, writing->picture->width, 4);
    store_number(header + 4, writing->picture->height, 4);
    buffer_append(&writing->file, "\x89PNG\r\n\x1A\n", 8);
    append_chunk(&writing->file, "IHDR", header, sizeof header);
    const bool ok = append_pixels(&writing->file, writing->picture);
    append_chunk(&writing->file, "IEND", header, 0);
    writing->kept = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_COLOUR | TRAIT_ALPHA;
    return (ok && !writing->file.failed) || SOURCE_REFUSE_MEMORY(error);
}

static bool refuse_to_read(imageio_reading *reading, jscc_error *error)
{
    (void)reading;
    return SOURCE_REFUSE(error, "reading PNG needs libpng or ImageMagick, which jscc was built "
                                "without; it reads PNM and FITS");
}

const imageio_format imageio_plain_png = {refuse_to_read, write_png};
