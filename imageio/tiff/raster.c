#include "imageio/tiff/tiff.h"

#include <stdlib.h>
#include <string.h>

/* A tile may overhang the picture, but not so far that it gets round the limit on pixels. */
enum { TILE_SAMPLES_ALWAYS_ALLOWED = 1 << 24, TILE_PIXELS_PER_PIXEL = 4 };

static bool read_converted(const tiff_layout *layout, const source_raster *raster,
                           jscc_error *error)
{
    uint32_t *pixels = calloc((size_t)layout->width * layout->height, sizeof *pixels);
    if (pixels == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    /* Asking for the file's own orientation keeps the rows as they are stored. */
    bool ok = TIFFReadRGBAImageOriented(layout->tiff, layout->width, layout->height, pixels,
                                        (int)raster->orientation, 1);
    const uint32_t *pixel = pixels;
    for (uint32_t y = 0; ok && y < layout->height; y++) {
        for (uint32_t x = 0; x < layout->width; x++, pixel++) {
            for (size_t c = 0; c < 3; c++) {
                source_raster_set(raster, source_raster_place(raster, x, y) + c,
                                  *pixel >> 8 * c & UINT8_MAX);
            }
        }
    }
    free(pixels);
    return ok || TIFF_REFUSE(layout->stream, error);
}

/* A strip or a tile. Subsampled YCbCr comes in units of several pixels: their Y, one Cb, one Cr. */
typedef struct block {
    uint32_t width, height;
    uint32_t x, y, plane;
    uint32_t unit_samples;
    size_t stride; /* of a row of units */
    uint8_t *bytes;
} block;

static uint32_t smaller(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static size_t units(uint32_t pixels, uint32_t subsampling)
{
    return ((size_t)pixels + subsampling - 1) / subsampling;
}

static bool is_subsampled(const tiff_layout *layout)
{
    return layout->subsampling[0] * layout->subsampling[1] > 1;
}

static block shape_of_blocks(const tiff_layout *layout)
{
    block shape = {.width = layout->width,
                   .height = layout->height,
                   .unit_samples = layout->is_planar ? 1 : layout->samples};
    if (TIFFIsTiled(layout->tiff)) {
        TIFFGetField(layout->tiff, TIFFTAG_TILEWIDTH, &shape.width);
        TIFFGetField(layout->tiff, TIFFTAG_TILELENGTH, &shape.height);
    } else if (TIFFGetField(layout->tiff, TIFFTAG_ROWSPERSTRIP, &shape.height)) {
        shape.height = smaller(shape.height, layout->height);
    }
    return shape;
}

bool tiff_cuts_units(const tiff_layout *layout)
{
    const block shape = shape_of_blocks(layout);
    return is_subsampled(layout) &&
           ((shape.width < layout->width && shape.width % layout->subsampling[0] != 0) ||
            (shape.height < layout->height && shape.height % layout->subsampling[1] != 0));
}

static bool new_block(const tiff_layout *layout, block *made, jscc_error *error)
{
    *made = shape_of_blocks(layout);
    uint64_t pixels = (uint64_t)made->width * made->height;
    if (!pixels || pixels > TILE_SAMPLES_ALWAYS_ALLOWED / made->unit_samples +
                                (uint64_t)TILE_PIXELS_PER_PIXEL * layout->width * layout->height) {
        return SOURCE_REFUSE(error, "its tiles of %ux%u do not suit the picture", made->width,
                             made->height);
    }
    if (is_subsampled(layout)) {
        made->unit_samples = layout->subsampling[0] * layout->subsampling[1] + 2;
    }
    made->stride =
        (units(made->width, layout->subsampling[0]) * made->unit_samples * layout->bits + 7) / 8;
    made->bytes = calloc(units(made->height, layout->subsampling[1]), made->stride);
    return made->bytes != NULL || SOURCE_REFUSE_MEMORY(error);
}

/* libtiff hands over whole bytes in the machine's order, and other widths packed from the MSB. */
static uint64_t sample_at(const uint8_t *row, size_t index, uint32_t bits)
{
    if (bits == 8) {
        return row[index];
    }
    size_t start = index * bits;
    size_t end = start + bits;
    bool is_reversed = bits % 8 == 0 && __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__;
    uint64_t value = 0;
    for (size_t first = start / 8, last = (end - 1) / 8, i = first; i <= last; i++) {
        value = value << 8 | row[is_reversed ? first + last - i : i];
    }
    return bits % 8 == 0 ? value : value >> (8 - end % 8) % 8 & ((1ULL << bits) - 1);
}

static size_t index_in_row(const tiff_layout *layout, const block *from, uint32_t x, uint32_t y,
                           uint32_t sample)
{
    if (!is_subsampled(layout)) {
        return (size_t)x * from->unit_samples + sample;
    }
    const uint32_t across = layout->subsampling[0];
    const uint32_t luma = y % layout->subsampling[1] * across + x % across;
    return (size_t)(x / across) * from->unit_samples +
           (sample == 0 ? luma : from->unit_samples - 3 + sample);
}

static void store_block(const tiff_layout *layout, const block *from, bool is_missing,
                        const source_raster *raster)
{
    const uint32_t count = layout->is_planar ? 1 : layout->samples;
    for (uint32_t y = 0; y < smaller(from->height, layout->height - from->y); y++) {
        const uint8_t *row = from->bytes + y / layout->subsampling[1] * from->stride;
        for (uint32_t x = 0; x < smaller(from->width, layout->width - from->x); x++) {
            const size_t place =
                source_raster_place(raster, from->x + x, from->y + y) + from->plane;
            for (uint32_t i = 0; i < count; i++) {
                source_raster_set(
                    raster, place + i,
                    is_missing ? layout->sparse
                               : sample_at(row, index_in_row(layout, from, x, y, i), layout->bits));
            }
        }
    }
}

/* Past the strips that libtiff knows of, uncompressed slices follow one another. */
static bool read_slice_rows(const tiff_layout *layout, const block *into, size_t size)
{
    const uint64_t first = TIFFGetStrileOffset(layout->tiff, 0);
    const uint64_t row = (uint64_t)layout->slice * layout->height + into->y;
    const tiff_stream *stream = layout->stream;
    if (first > stream->file.size || row > (stream->file.size - first) / into->stride ||
        size > stream->file.size - first - row * into->stride) {
        return false;
    }
    memcpy(into->bytes, stream->file.bytes + first + row * into->stride, size);
    const size_t unit =
        TIFFIsByteSwapped(layout->tiff) && layout->bits % 8 == 0 ? layout->bits / 8 : 1;
    for (size_t at = 0; at < size; at += unit) {
        for (size_t low = at, high = at + unit - 1; low < high; low++, high--) {
            const uint8_t byte = into->bytes[low];
            into->bytes[low] = into->bytes[high];
            into->bytes[high] = byte;
        }
    }
    return true;
}

static bool read_block(const tiff_layout *layout, const block *into, bool *is_missing)
{
    TIFF *tiff = layout->tiff;
    const bool is_tiled = TIFFIsTiled(tiff);
    const uint32_t rows = is_tiled ? into->height : smaller(into->height, layout->height - into->y);
    const tmsize_t size = (tmsize_t)(into->stride * units(rows, layout->subsampling[1]));
    *is_missing = false;
    if (!is_tiled && layout->slice > 0) {
        return read_slice_rows(layout, into, (size_t)size);
    }
    const uint16_t plane = (uint16_t)into->plane;
    const uint32_t index = is_tiled ? TIFFComputeTile(tiff, into->x, into->y, layout->slice, plane)
                                    : TIFFComputeStrip(tiff, into->y, plane);
    int failed = 0;
    /* GDAL leaves out blocks that hold no data. */
    *is_missing = TIFFGetStrileOffsetWithErr(tiff, index, &failed) == 0 && !failed &&
                  TIFFGetStrileByteCount(tiff, index) == 0;
    return *is_missing || (is_tiled ? TIFFReadEncodedTile(tiff, index, into->bytes, size)
                                    : TIFFReadEncodedStrip(tiff, index, into->bytes, size)) == size;
}

static bool read_plane(const tiff_layout *layout, block *next, const source_raster *raster)
{
    for (uint64_t y = 0; y < layout->height; y += next->height) {
        for (uint64_t x = 0; x < layout->width; x += next->width) {
            next->x = (uint32_t)x;
            next->y = (uint32_t)y;
            bool is_missing;
            if (!read_block(layout, next, &is_missing)) {
                return false;
            }
            store_block(layout, next, is_missing, raster);
        }
    }
    return true;
}

bool tiff_read_samples(const tiff_layout *layout, const source_raster *raster, jscc_error *error)
{
    block next = {0};
    if (!layout->is_converted && !new_block(layout, &next, error)) {
        return false;
    }
    layout->stream->is_decoding = true;
    bool ok = !layout->is_converted || read_converted(layout, raster, error);
    for (; ok && !layout->is_converted && next.plane < (layout->is_planar ? layout->samples : 1);
         next.plane++) {
        ok = read_plane(layout, &next, raster) || TIFF_REFUSE(layout->stream, error);
    }
    layout->stream->is_decoding = false;
    free(next.bytes);
    return ok;
}
