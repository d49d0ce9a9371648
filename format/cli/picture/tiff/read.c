#include "format/cli/base/message.h"
#include "format/cli/picture/range.h"
#include "format/cli/picture/samples.h"
#include "format/cli/picture/tiff/colour.h"
#include "format/cli/picture/tiff/geotiff.h"
#include "format/cli/picture/tiff/lab.h"
#include "format/cli/picture/tiff/metadata.h"
#include "format/cli/picture/tiff/raster.h"
#include "format/cli/picture/tiff/tiff.h"

#include <math.h>

/* Values within 0..1 keep that as their range, and so their look, unless they span less than this.
 */
static const double LEAST_SPAN_OF_UNIT_RANGE = 1.0 / 16;

/* Rounding and the choice of white put colours that came from sRGB this far outside it. */
enum { MOST_LAB_SLACK = 4 };

typedef struct page {
    tiff_raster raster;
    tiff_directory directory;
    const uint16_t *maps[3];
    uint32_t map_peak;
    double no_data;
    cli_range range;
    jscc_picture *picture;
} page;

static bool is_lab(const tiff_raster *raster)
{
    return raster->photometric == PHOTOMETRIC_CIELAB || raster->photometric == PHOTOMETRIC_ICCLAB;
}

static bool has_palette(const tiff_raster *raster)
{
    return raster->photometric == PHOTOMETRIC_PALETTE;
}

static bool needs_scaling(const tiff_raster *raster)
{
    return raster->format == SAMPLEFORMAT_IEEEFP || raster->bits > 16;
}

/* Returns the depth that holds the palette's colours exactly, or 0 if it is missing. */
static uint32_t read_palette(page *in)
{
    if (!TIFFGetField(in->raster.tiff, TIFFTAG_COLORMAP, &in->maps[0], &in->maps[1], &in->maps[2]))
        return 0;
    bool are_bytes = true;
    bool are_stretched_bytes = true;
    for (size_t c = 0; c < 3; c++) {
        for (size_t i = 0; i < 1U << in->raster.bits; i++) {
            are_bytes &= in->maps[c][i] <= UINT8_MAX;
            are_stretched_bytes &= in->maps[c][i] % 257 == 0;
        }
    }
    /* Early writers put 8-bit values there. */
    in->map_peak = are_bytes ? UINT8_MAX : UINT16_MAX;
    return (are_bytes || are_stretched_bytes) && in->raster.bits <= 8 ? 8 : 16;
}

static jscc_colour colour_of(const tiff_raster *raster, uint32_t components_without_alpha)
{
    if (raster->colour_samples == 4)
        return JSCC_COLOUR_CMYK;
    if (raster->colour_samples == 3 || has_palette(raster))
        return JSCC_COLOUR_RGB;
    return components_without_alpha > 1 ? JSCC_COLOUR_BANDS : JSCC_COLOUR_GREY;
}

static bool new_picture(page *in, cli_reading *reading, jscc_error *error)
{
    const tiff_raster *raster = &in->raster;
    uint32_t depth = needs_scaling(raster) || is_lab(raster) ? 16 : raster->bits;
    if (has_palette(raster))
        depth = read_palette(in);
    if (!depth)
        return CLI_REFUSE(error, "its palette is missing");
    bool is_turned = raster->orientation >= ORIENTATION_LEFTTOP;
    uint32_t components = raster->samples + (has_palette(raster) ? 2U : 0);
    if (jscc_picture_new(is_turned ? raster->height : raster->width,
                         is_turned ? raster->width : raster->height, components, depth,
                         reading->settings, &reading->picture, error) != JSCC_OK)
        return false;
    in->picture = reading->picture;
    in->picture->has_alpha = raster->alpha < raster->samples;
    in->picture->colour = colour_of(raster, components - in->picture->has_alpha);
    in->picture->is_signed = raster->format == SAMPLEFORMAT_INT && !needs_scaling(raster) &&
                             !is_lab(raster) && !has_palette(raster);
    return true;
}

/* The index of a stored pixel's first sample in the upright picture. */
static size_t place_of(const page *in, uint32_t x, uint32_t y)
{
    uint16_t orientation = in->raster.orientation;
    size_t column = orientation >= ORIENTATION_LEFTTOP ? y : x;
    size_t row = orientation >= ORIENTATION_LEFTTOP ? x : y;
    /* Both groups of four go round the corners: top left, top right, bottom right, bottom left. */
    int corner = (orientation - 1) % 4;
    if (corner == 1 || corner == 2)
        column = in->picture->width - 1 - column;
    if (corner >= 2)
        row = in->picture->height - 1 - row;
    return (row * in->picture->width + column) * in->picture->components;
}

/* Alpha goes last, and a palette's index makes room for three colours. */
static uint32_t component_of(const page *in, uint32_t sample)
{
    if (sample == in->raster.alpha)
        return in->picture->components - 1;
    return sample - (sample > in->raster.alpha) + (sample > 0 && has_palette(&in->raster) ? 2 : 0);
}

static uint32_t integer_sample(const page *in, const tiff_run *run, size_t index, uint32_t sample)
{
    const tiff_raster *raster = &in->raster;
    uint32_t value = (uint32_t)tiff_sample_bits(raster, run, index);
    uint32_t peak = (1U << raster->bits) - 1;
    bool is_colour = sample < raster->colour_samples;
    if (in->picture->is_signed ||
        (raster->photometric == PHOTOMETRIC_CIELAB && is_colour && sample > 0))
        value ^= peak / 2 + 1;
    if (is_colour)
        return raster->photometric == PHOTOMETRIC_MINISWHITE ? peak - value : value;
    return cli_rescale(value, peak, cli_peak(in->picture));
}

static double white_of(const tiff_raster *raster)
{
    if (raster->format == SAMPLEFORMAT_IEEEFP)
        return 1;
    return ldexp(1, raster->bits - (raster->format == SAMPLEFORMAT_INT)) - 1;
}

/* NaN where there is no data. */
static double real_sample(const page *in, const tiff_run *run, size_t index, uint32_t sample)
{
    const tiff_raster *raster = &in->raster;
    double value = tiff_sample_value(raster, run, index);
    if (sample == raster->alpha)
        return value / white_of(raster);
    if (value == in->no_data)
        return NAN;
    if (raster->is_premultiplied && sample < raster->colour_samples) {
        double alpha =
            tiff_sample_value(raster, run, index - sample + raster->alpha) / white_of(raster);
        value = alpha > 0 ? value / alpha : value;
    }
    return raster->photometric == PHOTOMETRIC_MINISWHITE && sample == 0 ? white_of(raster) - value
                                                                        : value;
}

static uint32_t scaled_sample(const page *in, const tiff_run *run, size_t index, uint32_t sample)
{
    static const cli_range unit_range = {0, 1, false};
    const cli_range *range = sample == in->raster.alpha ? &unit_range : &in->range;
    return cli_range_sample(range, real_sample(in, run, index, sample), UINT16_MAX);
}

static void store_run(void *user, const tiff_run *run)
{
    page *in = user;
    bool is_scaled = needs_scaling(&in->raster);
    size_t index = 0;
    for (uint32_t i = 0; i < run->length; i++) {
        size_t place = place_of(in, run->x + i, run->y);
        for (uint32_t sample = run->first_sample; sample < run->first_sample + run->sample_count;
             sample++, index++)
            cli_set_sample(in->picture, place + component_of(in, sample),
                           is_scaled ? scaled_sample(in, run, index, sample)
                                     : integer_sample(in, run, index, sample));
    }
}

static void widen_range(void *user, const tiff_run *run)
{
    page *in = user;
    for (size_t index = 0; index < (size_t)run->length * run->sample_count; index++) {
        uint32_t sample = run->first_sample + (uint32_t)(index % run->sample_count);
        if (sample == in->raster.alpha)
            continue;
        double value = real_sample(in, run, index, sample);
        in->range.has_gaps |= isnan(value) != 0;
        if (isfinite(value)) {
            in->range.low = fmin(in->range.low, value);
            in->range.high = fmax(in->range.high, value);
        }
    }
}

static bool find_range(page *in, jscc_error *error)
{
    const tiff_raster *raster = &in->raster;
    if (raster->is_premultiplied && raster->is_planar)
        return CLI_REFUSE(
            error,
            "premultiplied planes of floating point or of more than 16 bits are not supported");
    in->no_data = geotiff_no_data(&in->directory);
    if (raster->format == SAMPLEFORMAT_IEEEFP && raster->bits == 32)
        in->no_data = (float)in->no_data;
    cli_range *range = &in->range;
    *range = (cli_range){INFINITY, -INFINITY, false};
    if (!tiff_raster_walk(raster, widen_range, in, error))
        return false;
    double span = range->high - range->low;
    if (range->low >= 0 && range->high <= 1 && (span >= LEAST_SPAN_OF_UNIT_RANGE || span <= 0))
        *range = (cli_range){0, 1, range->has_gaps};
    return cli_set_range(in->picture, range, error);
}

static bool finish_colours(page *in, cli_reading *reading, jscc_error *error)
{
    if (has_palette(&in->raster))
        tiff_apply_palette(in->picture, in->maps, in->map_peak);
    if (is_lab(&in->raster)) {
        uint32_t moved = tiff_lab_to_rgb(in->picture, in->raster.bits);
        if (moved > MOST_LAB_SLACK)
            reading->inexact = "L*a*b* colours outside sRGB";
        else if (in->raster.bits > 8)
            reading->inexact = "16-bit L*a*b*";
        if (moved)
            cli_explain(&reading->warning,
                        "L*a*b* colours outside sRGB were clipped, by up to %u of 255", moved);
        return tiff_set_text(in->picture, TIFF_LAB_ITEM, in->raster.bits == 8 ? "8" : "16", error);
    }
    if (!in->raster.is_premultiplied || needs_scaling(&in->raster))
        return true;
    size_t clipped = tiff_unpremultiply(in->picture);
    if (clipped)
        cli_explain(&reading->warning,
                    "%zu premultiplied samples exceeded their alpha, and were clipped", clipped);
    return tiff_set_text(in->picture, TIFF_ALPHA_ITEM, "associated", error);
}

static bool read_page(TIFF *tiff, const tiff_stream *stream, cli_reading *reading,
                      jscc_error *error)
{
    page in = {0};
    if (!tiff_raster_open(tiff, stream, &in.raster, error) || !new_picture(&in, reading, error))
        return false;
    tiff_bytes bytes;
    if (tiff_bytes_open(stream->data, stream->size, &bytes))
        tiff_directory_read(&bytes, TIFFCurrentDirOffset(tiff), &in.directory);
    if (needs_scaling(&in.raster)) {
        reading->inexact = in.raster.format == SAMPLEFORMAT_IEEEFP ? "floating-point samples"
                                                                   : "samples of more than 16 bits";
        if (!find_range(&in, error))
            return false;
    }
    uint16_t compression = COMPRESSION_NONE;
    TIFFGetField(tiff, TIFFTAG_COMPRESSION, &compression);
    if (compression == COMPRESSION_SGILOG || compression == COMPRESSION_SGILOG24)
        reading->inexact = "logarithmic samples";
    return tiff_raster_walk(&in.raster, store_run, &in, error) &&
           finish_colours(&in, reading, error) &&
           tiff_read_metadata(tiff, &in.directory, in.raster.orientation, in.picture, error);
}

bool tiff_read(cli_reading *reading, jscc_error *error)
{
    tiff_stream stream = {.data = reading->file.data, .size = reading->file.size};
    TIFF *tiff = tiff_stream_open(&stream, "r");
    if (!tiff)
        return TIFF_REFUSE(&stream, error);
    reading->page_count = TIFFNumberOfDirectories(tiff);
    bool ok = true;
    if (reading->page <= reading->page_count)
        ok = TIFFSetDirectory(tiff, (tdir_t)(reading->page - 1))
                 ? read_page(tiff, &stream, reading, error)
                 : TIFF_REFUSE(&stream, error);
    TIFFClose(tiff);
    if (stream.damage.message[0])
        cli_explain(&reading->warning, "it is damaged: %s", stream.damage.message);
    return ok;
}
