#include "format/cli/picture/tiff/raster.h"

#include "format/cli/base/message.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A tile may overhang the picture, but not so far that it gets round the limit on pixels. */
enum { TILE_PIXELS_ALWAYS_ALLOWED = 1 << 24, TILE_PIXELS_PER_PIXEL = 4 };

static uint16_t short_field(TIFF *tiff, uint32_t tag, uint16_t otherwise)
{
    uint16_t value;
    return TIFFGetField(tiff, tag, &value) ? value : otherwise;
}

static void let_libtiff_convert(tiff_raster *raster)
{
    raster->is_converted = true;
    raster->is_planar = false;
    raster->samples = 3;
    raster->bits = 8;
    raster->format = SAMPLEFORMAT_UINT;
    raster->photometric = PHOTOMETRIC_RGB;
}

static void settle_photometric(tiff_raster *raster)
{
    uint16_t compression = short_field(raster->tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    bool is_ycbcr = raster->photometric == PHOTOMETRIC_YCBCR;
    bool is_inked = raster->photometric == PHOTOMETRIC_SEPARATED;
    bool is_lab =
        raster->photometric == PHOTOMETRIC_CIELAB || raster->photometric == PHOTOMETRIC_ICCLAB;
    if (is_ycbcr && compression == COMPRESSION_JPEG && !raster->is_planar && raster->samples == 3) {
        TIFFSetField(raster->tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
        raster->photometric = PHOTOMETRIC_RGB;
    } else if ((is_ycbcr && raster->samples >= 3) || raster->photometric == PHOTOMETRIC_LOGL ||
               raster->photometric == PHOTOMETRIC_LOGLUV) {
        let_libtiff_convert(raster);
    } else if (is_ycbcr || (is_lab && raster->samples < 3) ||
               (is_inked && (raster->samples < 4 || short_field(raster->tiff, TIFFTAG_INKSET,
                                                                INKSET_CMYK) != INKSET_CMYK))) {
        raster->photometric = PHOTOMETRIC_MINISBLACK;
    }
}

/* 0 for a kind of colour that is not supported. */
static uint32_t colour_samples_of(const tiff_raster *raster)
{
    bool is_integer = raster->format != SAMPLEFORMAT_IEEEFP && raster->bits <= 16;
    switch (raster->photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_MASK:
        return 1;
    case PHOTOMETRIC_PALETTE:
        return is_integer ? 1 : 0;
    case PHOTOMETRIC_RGB:
        return 3;
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
        return is_integer && raster->bits % 8 == 0 ? 3 : 0;
    case PHOTOMETRIC_SEPARATED:
        return 4;
    default:
        return 0;
    }
}

static void find_alpha(tiff_raster *raster)
{
    uint16_t count = 0;
    const uint16_t *kinds = NULL;
    raster->alpha = raster->samples;
    if (!TIFFGetField(raster->tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds) ||
        count > raster->samples)
        return;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t sample = (uint32_t)(raster->samples - count) + i;
        if (kinds[i] != EXTRASAMPLE_UNSPECIFIED && sample >= raster->colour_samples) {
            raster->alpha = sample;
            raster->is_premultiplied = kinds[i] == EXTRASAMPLE_ASSOCALPHA;
            return;
        }
    }
}

static bool has_known_samples(const tiff_raster *raster)
{
    uint16_t bits = raster->bits;
    if (raster->format == SAMPLEFORMAT_IEEEFP)
        return bits == 16 || bits == 24 || bits == 32 || bits == 64;
    return raster->format <= SAMPLEFORMAT_VOID && ((bits >= 1 && bits <= 32) || bits == 64);
}

bool tiff_raster_open(TIFF *tiff, const tiff_stream *stream, tiff_raster *raster, jscc_error *error)
{
    *raster =
        (tiff_raster){.tiff = tiff,
                      .stream = stream,
                      .samples = short_field(tiff, TIFFTAG_SAMPLESPERPIXEL, 1),
                      .bits = short_field(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                      .format = short_field(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT),
                      .orientation = short_field(tiff, TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT),
                      .is_planar = short_field(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG) ==
                                   PLANARCONFIG_SEPARATE};
    TIFFGetField(tiff, TIFFTAG_IMAGEWIDTH, &raster->width);
    TIFFGetField(tiff, TIFFTAG_IMAGELENGTH, &raster->height);
    raster->photometric = short_field(
        tiff, TIFFTAG_PHOTOMETRIC, raster->samples >= 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    settle_photometric(raster);
    if (!has_known_samples(raster))
        return CLI_REFUSE(error, "TIFF samples of format %u and %u bits are not supported",
                          raster->format, raster->bits);
    raster->colour_samples = colour_samples_of(raster);
    if (!raster->colour_samples || raster->colour_samples > raster->samples)
        return CLI_REFUSE(error,
                          "TIFF colours of kind %u with %u samples of %u bits are not supported",
                          raster->photometric, raster->samples, raster->bits);
    find_alpha(raster);
    return true;
}

static bool walk_converted(const tiff_raster *raster, tiff_visitor visit, void *user,
                           jscc_error *error)
{
    uint32_t *pixels = calloc((size_t)raster->width * raster->height, sizeof *pixels);
    if (!pixels)
        return CLI_REFUSE_MEMORY(error);
    /* Asking for the file's own orientation keeps the rows as they are stored. */
    bool ok = TIFFReadRGBAImageOriented(raster->tiff, raster->width, raster->height, pixels,
                                        raster->orientation, 1);
    const uint32_t *pixel = pixels;
    for (uint32_t y = 0; ok && y < raster->height; y++) {
        for (uint32_t x = 0; x < raster->width; x++, pixel++) {
            uint8_t rgb[] = {(uint8_t)TIFFGetR(*pixel), (uint8_t)TIFFGetG(*pixel),
                             (uint8_t)TIFFGetB(*pixel)};
            visit(user, &(tiff_run){x, y, 1, 0, 3, rgb});
        }
    }
    free(pixels);
    return ok || TIFF_REFUSE(raster->stream, error);
}

/* A strip or a tile. */
typedef struct block {
    uint32_t width, height;
    size_t stride;
    uint8_t *bytes;
} block;

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static bool new_block(const tiff_raster *raster, block *made, jscc_error *error)
{
    *made = (block){.width = raster->width, .height = raster->height};
    if (TIFFIsTiled(raster->tiff)) {
        TIFFGetField(raster->tiff, TIFFTAG_TILEWIDTH, &made->width);
        TIFFGetField(raster->tiff, TIFFTAG_TILELENGTH, &made->height);
    } else if (TIFFGetField(raster->tiff, TIFFTAG_ROWSPERSTRIP, &made->height)) {
        made->height = smaller(made->height, raster->height);
    }
    uint64_t pixels = (uint64_t)made->width * made->height;
    if (!pixels || pixels > TILE_PIXELS_ALWAYS_ALLOWED +
                                (uint64_t)TILE_PIXELS_PER_PIXEL * raster->width * raster->height)
        return CLI_REFUSE(error, "its tiles of %ux%u do not suit the picture", made->width,
                          made->height);
    made->stride =
        ((size_t)made->width * (raster->is_planar ? 1 : raster->samples) * raster->bits + 7) / 8;
    made->bytes = calloc(made->height, made->stride);
    return made->bytes || CLI_REFUSE_MEMORY(error);
}

static bool read_block(const tiff_raster *raster, block *into, const tiff_run *corner,
                       uint32_t rows)
{
    TIFF *tiff = raster->tiff;
    uint16_t plane = (uint16_t)corner->first_sample;
    tmsize_t size = (tmsize_t)(into->stride * (TIFFIsTiled(tiff) ? into->height : rows));
    if (!TIFFIsTiled(tiff))
        return TIFFReadEncodedStrip(tiff, TIFFComputeStrip(tiff, corner->y, plane), into->bytes,
                                    size) == size;

    uint32_t tile = TIFFComputeTile(tiff, corner->x, corner->y, 0, plane);
    int offset_failed = 0;
    /* GDAL leaves out tiles that are all zero. */
    if (!TIFFGetStrileOffsetWithErr(tiff, tile, &offset_failed) && !offset_failed &&
        !TIFFGetStrileByteCount(tiff, tile)) {
        memset(into->bytes, 0, (size_t)size);
        return true;
    }
    return TIFFReadEncodedTile(tiff, tile, into->bytes, size) == size;
}

static bool walk_plane(const tiff_raster *raster, block *buffer, uint32_t plane, tiff_visitor visit,
                       void *user)
{
    for (uint64_t y = 0; y < raster->height; y += buffer->height) {
        for (uint64_t x = 0; x < raster->width; x += buffer->width) {
            tiff_run run = {(uint32_t)x,
                            (uint32_t)y,
                            smaller(buffer->width, raster->width - (uint32_t)x),
                            plane,
                            raster->is_planar ? 1 : raster->samples,
                            buffer->bytes};
            uint32_t rows = smaller(buffer->height, raster->height - run.y);
            if (!read_block(raster, buffer, &run, rows))
                return false;
            for (; rows--; run.y++, run.bytes += buffer->stride)
                visit(user, &run);
        }
    }
    return true;
}

bool tiff_raster_walk(const tiff_raster *raster, tiff_visitor visit, void *user, jscc_error *error)
{
    if (raster->is_converted)
        return walk_converted(raster, visit, user, error);
    block buffer;
    if (!new_block(raster, &buffer, error))
        return false;
    bool ok = true;
    for (uint32_t plane = 0; ok && plane < (raster->is_planar ? raster->samples : 1U); plane++)
        ok = walk_plane(raster, &buffer, plane, visit, user);
    free(buffer.bytes);
    return ok || TIFF_REFUSE(raster->stream, error);
}

/* libtiff hands over whole bytes in the machine's order, and other widths packed from the MSB. */
uint64_t tiff_sample_bits(const tiff_raster *raster, const tiff_run *run, size_t index)
{
    if (raster->bits == 8)
        return run->bytes[index];
    size_t start = index * raster->bits;
    size_t end = start + raster->bits;
    bool is_reversed = raster->bits % 8 == 0 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    uint64_t value = 0;
    for (size_t first = start / 8, last = (end - 1) / 8, i = first; i <= last; i++)
        value = value << 8 | run->bytes[is_reversed ? first + last - i : i];
    return raster->bits % 8 == 0 ? value
                                 : value >> (8 - end % 8) % 8 & ((1ULL << raster->bits) - 1);
}

/* IEEE 754 binary formats, and Adobe's of 24 bits. */
static double real_of(uint64_t bits, int width)
{
    if (width == 64) {
        double value;
        memcpy(&value, &bits, sizeof value);
        return value;
    }
    int exponent_width = width == 32 ? 8 : width / 4 + 1;
    int fraction_width = width - 1 - exponent_width;
    int most = (1 << exponent_width) - 1;
    int exponent = (int)(bits >> fraction_width) & most;
    double fraction = (double)(bits & ((1ULL << fraction_width) - 1));
    double size =
        exponent ? ldexp(fraction + (1 << fraction_width), exponent - most / 2 - fraction_width)
                 : ldexp(fraction, 1 - most / 2 - fraction_width);
    if (exponent == most)
        size = fraction > 0 ? NAN : INFINITY;
    return bits >> (width - 1) ? -size : size;
}

double tiff_sample_value(const tiff_raster *raster, const tiff_run *run, size_t index)
{
    uint64_t bits = tiff_sample_bits(raster, run, index);
    if (raster->format == SAMPLEFORMAT_IEEEFP)
        return real_of(bits, raster->bits);
    uint64_t sign = 1ULL << (raster->bits - 1);
    bool is_negative = raster->format == SAMPLEFORMAT_INT && (bits & sign);
    return is_negative ? -(double)(sign - (bits - sign)) : (double)bits;
}
