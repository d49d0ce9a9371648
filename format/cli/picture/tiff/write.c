#include "format/cli/base/message.h"
#include "format/cli/picture/range.h"
#include "format/cli/picture/samples.h"
#include "format/cli/picture/tiff/geotiff.h"
#include "format/cli/picture/tiff/lab.h"
#include "format/cli/picture/tiff/metadata.h"
#include "format/cli/picture/tiff/tiff.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { STRIP_BYTES = 1 << 18 };
/* Leaves a classic file's 32-bit offsets room for data that does not compress. */
static const uint64_t MOST_BYTES_WITHOUT_BIGTIFF = 0xF0000000;

typedef struct page {
    const jscc_picture *picture;
    uint32_t bits;
    bool is_real, is_premultiplied, is_lab;
    cli_range range;
    double no_data;
    tiff_directory geotiff;
} page;

/* Whether single precision tells neighbouring samples apart. */
static bool fits_float(const cli_range *range)
{
    double largest = fmax(fabs(range->low), fabs(range->high));
    double step = (range->high - range->low) / UINT16_MAX;
    return largest <= FLT_MAX && (step <= 0 || step >= fmax(largest * FLT_EPSILON, FLT_MIN));
}

static bool item_is(const jscc_picture *picture, const char *name, const char *text)
{
    const jscc_metadata *item = jscc_picture_find_metadata(picture, name);
    return item && strcmp((const char *)item->bytes, text) == 0;
}

static void choose_samples(page *out)
{
    const jscc_picture *picture = out->picture;
    out->bits = picture->depth;
    out->is_real = cli_get_range(picture, &out->range);
    out->no_data = geotiff_no_data(&out->geotiff);
    if (out->is_real)
        out->bits =
            fits_float(&out->range) && !(isfinite(out->no_data) && fabs(out->no_data) > FLT_MAX)
                ? 32
                : 64;
    bool is_unsigned = !out->is_real && !picture->is_signed;
    bool was_lab_8 = item_is(picture, TIFF_LAB_ITEM, "8");
    out->is_lab = is_unsigned && picture->colour == JSCC_COLOUR_RGB &&
                  (was_lab_8 || item_is(picture, TIFF_LAB_ITEM, "16"));
    if (out->is_lab)
        out->bits = was_lab_8 ? 8 : 16;
    out->is_premultiplied = picture->has_alpha && !out->is_real && !out->is_lab &&
                            item_is(picture, TIFF_ALPHA_ITEM, "associated");
}

static size_t row_size(const page *out)
{
    return ((size_t)out->picture->width * out->picture->components * out->bits + 7) / 8;
}

static bool describe_extra_samples(TIFF *tiff, const page *out)
{
    uint32_t count = cli_further_bands(out->picture) + out->picture->has_alpha;
    if (!count)
        return true;
    uint16_t *kinds = calloc(count, sizeof *kinds);
    if (!kinds)
        return false;
    if (out->picture->has_alpha)
        kinds[count - 1] = out->is_premultiplied ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA;
    bool ok = TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, count, kinds);
    free(kinds);
    return ok;
}

static bool describe(TIFF *tiff, const page *out)
{
    static const uint16_t photometrics[] = {[JSCC_COLOUR_GREY] = PHOTOMETRIC_MINISBLACK,
                                            [JSCC_COLOUR_RGB] = PHOTOMETRIC_RGB,
                                            [JSCC_COLOUR_CMYK] = PHOTOMETRIC_SEPARATED,
                                            [JSCC_COLOUR_BANDS] = PHOTOMETRIC_MINISBLACK};
    const jscc_picture *picture = out->picture;
    TIFFSetField(tiff, TIFFTAG_IMAGEWIDTH, picture->width);
    TIFFSetField(tiff, TIFFTAG_IMAGELENGTH, picture->height);
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, picture->components);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, out->bits);
    TIFFSetField(tiff, TIFFTAG_PLANARCONFIG, PLANARCONFIG_CONTIG);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC,
                 out->is_lab ? PHOTOMETRIC_CIELAB : photometrics[picture->colour]);
    TIFFSetField(tiff, TIFFTAG_ROWSPERSTRIP, (uint32_t)(STRIP_BYTES / row_size(out) + 1));
    if (out->is_real || picture->is_signed)
        TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                     out->is_real ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_INT);
    if (TIFFIsCODECConfigured(COMPRESSION_ADOBE_DEFLATE)) {
        TIFFSetField(tiff, TIFFTAG_COMPRESSION, COMPRESSION_ADOBE_DEFLATE);
        if (out->bits == 8 || out->bits == 16)
            TIFFSetField(tiff, TIFFTAG_PREDICTOR, PREDICTOR_HORIZONTAL);
    }
    tiff_write_known_tags(tiff, picture);
    return describe_extra_samples(tiff, out);
}

static void put_real(const page *out, size_t sample, uint8_t *row, size_t index)
{
    const jscc_picture *picture = out->picture;
    double value = cli_range_value(&out->range, cli_sample(picture, sample), cli_peak(picture));
    if (picture->has_alpha && (index + 1) % picture->components == 0)
        value = (double)cli_sample(picture, sample) / cli_peak(picture);
    else if (isnan(value))
        value = out->no_data;
    if (out->bits == 64)
        ((double *)(void *)row)[index] = value;
    else
        ((float *)(void *)row)[index] = (float)value;
}

/* TIFF's a* and b* are signed. */
static uint32_t lab_sample(const page *out, size_t sample)
{
    size_t component = sample % out->picture->components;
    if (component >= 3)
        return cli_rescale(cli_sample(out->picture, sample), cli_peak(out->picture),
                           (1U << out->bits) - 1);
    uint32_t lab[3];
    tiff_lab_of_pixel(out->picture, sample - component, out->bits, lab);
    return component ? lab[component] ^ 1U << (out->bits - 1) : lab[0];
}

static void put_integer(const page *out, size_t sample, uint8_t *row, size_t index)
{
    const jscc_picture *picture = out->picture;
    uint32_t value = out->is_lab ? lab_sample(out, sample) : cli_sample(picture, sample);
    if (out->is_premultiplied &&
        index % picture->components < cli_colour_components(picture->colour)) {
        size_t alpha = sample - index % picture->components + picture->components - 1;
        value = cli_rescale(value, cli_peak(picture), cli_sample(picture, alpha));
    }
    if (picture->is_signed)
        value ^= cli_peak(picture) / 2 + 1;
    if (out->bits == 8) {
        row[index] = (uint8_t)value;
    } else if (out->bits == 16) {
        ((uint16_t *)(void *)row)[index] = (uint16_t)value;
    } else {
        for (size_t bit = index * out->bits, left = out->bits; left--; bit++)
            row[bit / 8] |= (uint8_t)((value >> left & 1) << (7 - bit % 8));
    }
}

static bool write_rows(TIFF *tiff, const page *out, uint8_t *row)
{
    size_t count = (size_t)out->picture->width * out->picture->components;
    for (uint32_t y = 0; y < out->picture->height; y++) {
        memset(row, 0, row_size(out));
        for (size_t i = 0; i < count; i++) {
            if (out->is_real)
                put_real(out, y * count + i, row, i);
            else
                put_integer(out, y * count + i, row, i);
        }
        if (TIFFWriteScanline(tiff, row, y, 0) < 0)
            return false;
    }
    return TIFFFlush(tiff);
}

static bool write_samples(const page *out, tiff_stream *stream, jscc_error *error)
{
    uint8_t *row = malloc(row_size(out));
    if (!row)
        return CLI_REFUSE_MEMORY(error);
    bool is_big = (uint64_t)row_size(out) * out->picture->height > MOST_BYTES_WITHOUT_BIGTIFF;
    TIFF *tiff = tiff_stream_open(stream, is_big ? "wl8" : "wl");
    bool ok = tiff && describe(tiff, out) && write_rows(tiff, out, row);
    if (tiff)
        TIFFClose(tiff);
    free(row);
    return ok || TIFF_REFUSE(stream, error);
}

/* Replaces libtiff's directory by one that also holds the EXIF and GeoTIFF tags. */
static bool add_foreign_tags(const page *out, tiff_stream *stream, jscc_error *error)
{
    tiff_bytes file;
    if (!tiff_bytes_open(stream->data, stream->size, &file))
        return TIFF_REFUSE(stream, error);
    tiff_directory directory;
    tiff_directory_read(&file, file.first_directory, &directory);
    size_t own_count = directory.count;
    tiff_bytes exif;
    tiff_add_exif(out->picture, &exif, &directory);
    for (size_t i = 0; i < out->geotiff.count; i++)
        tiff_directory_add(&directory, &out->geotiff.entries[i]);
    return directory.count == own_count || tiff_directory_write(&directory, &file, stream) ||
           CLI_REFUSE_MEMORY(error);
}

bool tiff_write(cli_writing *writing, jscc_error *error)
{
    page out = {.picture = writing->picture};
    tiff_stream stream = {0};
    geotiff_values values = {0};
    const jscc_metadata *geotiff = jscc_picture_find_metadata(out.picture, "geotiff");
    bool ok = !geotiff || geotiff_from_text((const char *)geotiff->bytes, &values, &out.geotiff) ||
              CLI_REFUSE_MEMORY(error);
    choose_samples(&out);
    ok = ok && write_samples(&out, &stream, error) && add_foreign_tags(&out, &stream, error);
    geotiff_release(&values);
    writing->file = (cli_bytes){stream.data, stream.size};
    return ok;
}
