/* Writes PNG without libpng, so that every build can give a picture that any system shows. It keeps
 * no metadata. */
#include "codec/base/crc.h"
#include "format/base/buffer.h"
#include "imageio/format.h"
#include "imageio/source/samples.h"
#include "tools/base/message.h"

#ifdef HAVE_ZLIB
#include <zlib.h>
#endif

enum { TYPE_COLOUR = 2, TYPE_ALPHA = 4, FILTER_SUB = 1, MOST_IN_CHUNK = 1 << 20 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static size_t sample_size(const jscc_picture *picture)
{
    return picture->depth > 8 ? 2 : 1;
}

static void append_row(const jscc_picture *picture, size_t y, buffer *rows)
{
    const size_t unit = sample_size(picture);
    const size_t colours = source_shown_colours(picture);
    const size_t pixel_size = (colours + picture->has_alpha) * unit;
    buffer_append_number(rows, FILTER_SUB, 1);
    uint8_t *row = buffer_extend(rows, picture->width * pixel_size);
    if (row == NULL) {
        return;
    }
    for (size_t x = 0; x < picture->width; x++) {
        const size_t pixel = y * picture->width + x;
        uint32_t channels[4];
        source_pixel_rgb(picture, pixel, channels);
        channels[colours] = source_sample(picture, (pixel + 1) * picture->components - 1);
        for (size_t c = 0; c < colours + picture->has_alpha; c++) {
            store_number(row + x * pixel_size + c * unit,
                         source_rescale(channels[c], source_peak(picture), (1U << 8 * unit) - 1),
                         unit);
        }
    }
    for (size_t i = picture->width * pixel_size; i-- > pixel_size;) {
        row[i] = (uint8_t)(row[i] - row[i - pixel_size]);
    }
}

#ifdef HAVE_ZLIB

static bool pack(const buffer *rows, buffer *packed)
{
    /* zlib's lengths have 32 bits on Windows. */
    if (rows->size > (uLong)-1 / 2) {
        return false;
    }
    uLongf size = compressBound((uLong)rows->size);
    const bool is_packed = buffer_extend(packed, size) != NULL &&
                           compress(packed->bytes, &size, rows->bytes, (uLong)rows->size) == Z_OK;
    packed->size = is_packed ? size : 0;
    return is_packed;
}

#else

/* A zlib stream of stored blocks, as in RFC 1950 and 1951. */
static bool pack(const buffer *rows, buffer *packed)
{
    enum { ZLIB_HEADER = 0x7801, ADLER_MODULUS = 65521 };
    buffer_append_number(packed, ZLIB_HEADER, 2);
    for (size_t done = 0; done < rows->size; done += UINT16_MAX) {
        const size_t size = smaller(rows->size - done, UINT16_MAX);
        const uint8_t head[] = {done + size == rows->size, (uint8_t)size, (uint8_t)(size >> 8),
                                (uint8_t)~size, (uint8_t)(~size >> 8)};
        buffer_append(packed, head, sizeof head);
        buffer_append(packed, rows->bytes + done, size);
    }
    uint32_t sum = 1;
    uint32_t sum_of_sums = 0;
    for (size_t i = 0; i < rows->size; i++) {
        sum = (sum + rows->bytes[i]) % ADLER_MODULUS;
        sum_of_sums = (sum_of_sums + sum) % ADLER_MODULUS;
    }
    buffer_append_number(packed, sum_of_sums << 16 | sum, 4);
    return !packed->failed;
}

#endif

static void append_chunk(buffer *file, const char type[4], const uint8_t *content, size_t size)
{
    buffer_append_number(file, size, 4);
    buffer_append(file, type, 4);
    buffer_append(file, content, size);
    buffer_append_number(file, codec_crc32(codec_crc32(0, (const uint8_t *)type, 4), content, size),
                         4);
}

static void append_file(const jscc_picture *picture, const buffer *packed, buffer *file)
{
    uint8_t header[13] = {[8] = (uint8_t)(8 * sample_size(picture)),
                          [9] = (source_shown_colours(picture) == 3 ? TYPE_COLOUR : 0) |
                                (picture->has_alpha ? TYPE_ALPHA : 0)};
    store_number(header, picture->width, 4);
    store_number(header + 4, picture->height, 4);
    buffer_append(file, "\x89PNG\r\n\x1A\n", 8);
    append_chunk(file, "IHDR", header, sizeof header);
    for (size_t done = 0; done < packed->size; done += MOST_IN_CHUNK) {
        append_chunk(file, "IDAT", packed->bytes + done,
                     smaller(packed->size - done, MOST_IN_CHUNK));
    }
    append_chunk(file, "IEND", header, 0);
}

static bool write_png(cli_writing *writing, jscc_error *error)
{
    buffer rows = {0};
    buffer packed = {0};
    buffer file = {0};
    for (size_t y = 0; y < writing->picture->height; y++) {
        append_row(writing->picture, y, &rows);
    }
    const bool is_packed = !rows.failed && pack(&rows, &packed);
    buffer_release(&rows);
    append_file(writing->picture, &packed, &file);
    buffer_release(&packed);
    writing->file = (cli_bytes){file.bytes, file.size};
    writing->kept = TRAIT_SHADES | TRAIT_DEPTH | TRAIT_COLOUR | TRAIT_ALPHA;
    return (is_packed && !file.failed) || CLI_REFUSE_MEMORY(error);
}

static bool refuse_to_read(cli_reading *reading, jscc_error *error)
{
    (void)reading;
    return CLI_REFUSE(error, "reading PNG needs libpng or ImageMagick, which jscc was built "
                             "without; it reads PNM and FITS");
}

const cli_picture_module cli_plain_png_module = {refuse_to_read, write_png};
