#include "imageio/tiff/tiff.h"

#include "format/picture/items.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STRIP_BYTES = 1 << 18 };
/* Leaves a classic file's 32-bit offsets room for data that does not compress. */
static const uint64_t MOST_BYTES_WITHOUT_BIGTIFF = 0xF0000000;

/* Subsampled YCbCr goes in units of several pixels; any other unit is one pixel. */
typedef struct page {
    const source_raster *raster;
    uint32_t across, down, unit_samples;
    size_t stride;       /* of a row of units */
    uint32_t strip_rows; /* of units */
} page;

static bool holds(source_form *form, const jscc_picture *picture)
{
    if (form->number == NUMBER_REAL && !form->has_no_data) {
        form->no_data = geotiff_no_data_of(picture, &form->has_no_data);
        form->bits = isfinite(form->no_data) && fabs(form->no_data) > FLT_MAX &&
                             jscc_picture_find_metadata(picture, ITEM_STORED) == NULL
                         ? 64
                         : form->bits;
    }
    if (form->model == MODEL_YCBCR &&
        (form->samples != 3 || form->subsampling[0] == 3 || form->subsampling[1] == 3)) {
        form->subsampling[0] = form->subsampling[1] = 1;
    }
    for (size_t i = 0; i < form->palette_size; i++) {
        if (form->palette[i][3] != UINT16_MAX) {
            return false;
        }
    }
    return !form->has_key;
}

static page lay_out(const source_raster *raster)
{
    const source_form *form = &raster->form;
    page out = {raster, 1, 1, form->samples, 0, 0};
    if (form->model == MODEL_YCBCR && form->subsampling[0] * form->subsampling[1] > 1) {
        out.across = form->subsampling[0];
        out.down = form->subsampling[1];
        out.unit_samples = out.across * out.down + 2;
    }
    const size_t units = (raster->width + out.across - 1) / out.across;
    out.stride = (units * out.unit_samples * form->bits + 7) / 8;
    out.strip_rows = (uint32_t)(STRIP_BYTES / out.stride + 1);
    return out;
}

static bool describe(TIFF *tiff, const page *out, const jscc_picture *picture)
{
    const uint32_t bits = out->raster->form.bits;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, picture->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, picture->height);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, out->strip_rows * out->down);
    if (TIFFIsCODECConfigured(COMPRESSION_ADOBE_DEFLATE)) {
        TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
        if ((bits == 8 || bits == 16) && out->across * out->down == 1 &&
            out->raster->form.number != NUMBER_REAL) {
            TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
        }
    }
    tiff_write_known_tags(tiff, picture);
    return tiff_write_form(tiff, &out->raster->form);
}

/* libtiff takes whole bytes in the machine's order, and other widths packed from the MSB. */
static void put_sample(uint8_t *row, size_t index, uint32_t bits, uint64_t value)
{
    if (bits % 8 != 0) {
        for (size_t bit = index * bits, left = bits; left--; bit++) {
            row[bit / 8] |= (uint8_t)((value >> left & 1) << (7 - bit % 8));
        }
        return;
    }
    const size_t size = bits / 8;
    for (size_t i = 0; i < size; i++) {
        row[index * size + (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? i : size - 1 - i)] =
            (uint8_t)(value >> 8 * i);
    }
}

static uint64_t sample_of_unit(const page *out, uint32_t x, uint32_t y, uint32_t index)
{
    const source_raster *raster = out->raster;
    const uint32_t lumas = out->across * out->down;
    uint32_t sample = index + 1 - lumas;
    if (index < lumas) {
        x = x + index % out->across < raster->width ? x + index % out->across : x;
        y = y + index / out->across < raster->height ? y + index / out->across : y;
        sample = 0;
    }
    return source_raster_get(raster,
                             ((size_t)y * raster->width + x) * raster->form.samples + sample);
}

static bool write_strips(TIFF *tiff, const page *out, uint8_t *strip)
{
    const source_raster *raster = out->raster;
    for (uint32_t number = 0, y = 0; y < raster->height; number++) {
        uint8_t *row = strip;
        for (uint32_t i = 0; i < out->strip_rows && y < raster->height; i++, y += out->down) {
            memset(row, 0, out->stride);
            size_t index = 0;
            for (uint32_t x = 0; x < raster->width; x += out->across) {
                for (uint32_t k = 0; k < out->unit_samples; k++) {
                    put_sample(row, index++, raster->form.bits, sample_of_unit(out, x, y, k));
                }
            }
            row += out->stride;
        }
        if (TIFFWriteEncodedStrip(tiff, number, strip, row - strip) < 0) {
            return false;
        }
    }
    return TIFFFlush(tiff);
}

static bool write_samples(const source_raster *raster, const jscc_picture *picture,
                          tiff_stream *stream, jscc_error *error)
{
    const page out = lay_out(raster);
    uint8_t *strip = malloc(out.stride * out.strip_rows);
    if (strip == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    bool is_big = (uint64_t)out.stride * raster->height > MOST_BYTES_WITHOUT_BIGTIFF;
    TIFF *tiff = tiff_stream_open(stream, is_big ? "wl8" : "wl");
    bool ok = tiff != NULL && describe(tiff, &out, picture) && write_strips(tiff, &out, strip);
    if (tiff != NULL) {
        TIFFClose(tiff);
    }
    free(strip);
    return ok || TIFF_REFUSE(stream, error);
}

bool tiff_write(imageio_writing *writing, jscc_error *error)
{
    SCOPED_RASTER raster = {0};
    tiff_stream stream = {0};
    writing->kept = TRAITS_OF_SHAPE | TRAIT_SIGN | TRAIT_ICC | TRAIT_CHROMATICITIES |
                    TRAIT_RESOLUTION | TRAIT_EXIF | TRAIT_XMP | TRAIT_IPTC | TRAIT_GEOTIFF |
                    TRAIT_TIFF_TAGS;
    writing->kept |= tiff_holds_comment(writing->picture) ? TRAIT_COMMENT : 0U;
    const bool ok = source_export(writing->picture, holds, &raster, &writing->kept, error) &&
                    write_samples(&raster, writing->picture, &stream, error) &&
                    tiff_add_foreign_tags(writing->picture, &raster.form, &stream, error);
    writing->file = stream.file;
    return ok;
}
