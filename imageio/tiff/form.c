#include "imageio/tiff/tiff.h"

#include <stdlib.h>

uint16_t tiff_short_field(TIFF *tiff, uint32_t tag, uint16_t otherwise)
{
    uint16_t value;
    return TIFFGetField(tiff, tag, &value) ? value : otherwise;
}

uint32_t tiff_long_field(TIFF *tiff, uint32_t tag, uint32_t otherwise)
{
    uint32_t value;
    return TIFFGetField(tiff, tag, &value) ? value : otherwise;
}

static void let_libtiff_convert(tiff_layout *layout, source_form *form)
{
    layout->is_converted = true;
    *form = (source_form){.samples = 3, .bits = 8, .colour = JSCC_COLOUR_RGB};
}

static bool read_palette(TIFF *tiff, source_form *form, jscc_error *error)
{
    const uint16_t *maps[3];
    if (form->bits > 16 || !TIFFGetField(tiff, TIFFTAG_COLORMAP, &maps[0], &maps[1], &maps[2])) {
        return SOURCE_REFUSE(error, "its palette is missing");
    }
    form->model = MODEL_PALETTE;
    form->palette_size = 1U << form->bits;
    form->palette = calloc(form->palette_size, sizeof *form->palette);
    for (size_t i = 0; form->palette != NULL && i < 4 * (size_t)form->palette_size; i++) {
        form->palette[i / 4][i % 4] = i % 4 < 3 ? maps[i % 4][i / 4] : UINT16_MAX;
    }
    return form->palette != NULL || SOURCE_REFUSE_MEMORY(error);
}

static void read_ycbcr(tiff_layout *layout, source_form *form, source_losses *losses)
{
    TIFF *tiff = layout->tiff;
    const uint16_t compression = tiff_short_field(tiff, TIFFTAG_COMPRESSION, COMPRESSION_NONE);
    /* What a JPEG stream holds is what it decodes to. */
    if (compression == COMPRESSION_JPEG && !layout->is_planar && layout->samples == 3) {
        TIFFSetField(tiff, TIFFTAG_JPEGCOLORMODE, JPEGCOLORMODE_RGB);
        return;
    }
    uint16_t across = 1;
    uint16_t down = 1;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_YCBCRSUBSAMPLING, &across, &down);
    if (compression == COMPRESSION_OJPEG || compression == COMPRESSION_JPEG) {
        let_libtiff_convert(layout, form);
        return;
    }
    if (across * down != 1 && (layout->is_planar || layout->samples != 3)) {
        source_lose(losses, LOSS_PRECISION, "planes of subsampled YCbCr");
        let_libtiff_convert(layout, form);
        return;
    }
    form->model = MODEL_YCBCR;
    layout->subsampling[0] = form->subsampling[0] = across;
    layout->subsampling[1] = form->subsampling[1] = down;
    const float *weights = NULL;
    const float *ends = NULL;
    TIFFGetFieldDefaulted(tiff, TIFFTAG_YCBCRCOEFFICIENTS, &weights);
    TIFFGetField(tiff, TIFFTAG_REFERENCEBLACKWHITE, &ends);
    const double top = source_white(form);
    for (size_t i = 0; i < 3; i++) {
        form->ycbcr[i] = weights != NULL ? weights[i] : 0;
        form->ycbcr[3 + 2 * i] = ends != NULL ? ends[2 * i] : (i > 0) * (top + 1) / 2;
        form->ycbcr[4 + 2 * i] = ends != NULL ? ends[2 * i + 1] : top;
    }
}

/* Colours of a kind that is not known, or with too few samples, are bands. */
static void take_as_bands(source_form *form, const char *what, source_losses *losses)
{
    form->colour = JSCC_COLOUR_GREY;
    source_lose(losses, LOSS_OMITTED, "that its samples are %s", what);
}

static bool read_colours(tiff_layout *layout, uint16_t photometric, source_form *form,
                         source_losses *losses, jscc_error *error)
{
    form->colour = JSCC_COLOUR_RGB;
    switch (photometric) {
    case PHOTOMETRIC_MINISWHITE:
    case PHOTOMETRIC_MINISBLACK:
    case PHOTOMETRIC_MASK:
        form->colour = JSCC_COLOUR_GREY;
        form->model = photometric == PHOTOMETRIC_MINISWHITE ? MODEL_INVERTED : MODEL_PLAIN;
        return true;
    case PHOTOMETRIC_RGB:
        return true;
    case PHOTOMETRIC_PALETTE:
        return read_palette(layout->tiff, form, error);
    case PHOTOMETRIC_SEPARATED:
        form->colour = JSCC_COLOUR_CMYK;
        if (form->samples < 4 ||
            tiff_short_field(layout->tiff, TIFFTAG_INKSET, INKSET_CMYK) != INKSET_CMYK) {
            take_as_bands(form, "inks", losses);
        }
        return true;
    case PHOTOMETRIC_YCBCR:
    case PHOTOMETRIC_CIELAB:
    case PHOTOMETRIC_ICCLAB:
        if (form->samples < 3) {
            take_as_bands(form, "luma or lightness", losses);
        } else if (photometric == PHOTOMETRIC_YCBCR) {
            read_ycbcr(layout, form, losses);
        } else {
            form->model = photometric == PHOTOMETRIC_CIELAB ? MODEL_LAB : MODEL_LAB_OFFSET;
        }
        return true;
    case PHOTOMETRIC_LOGL:
    case PHOTOMETRIC_LOGLUV:
        source_lose(losses, LOSS_SAMPLES, "the range of logarithmic samples");
        let_libtiff_convert(layout, form);
        return true;
    default:
        return SOURCE_REFUSE(
            error,
            "TIFF colours of kind %u are not supported; a camera's raw data has to "
            "be developed first",
            photometric);
    }
}

static void find_alpha(const tiff_layout *layout, source_form *form, source_losses *losses)
{
    uint16_t count = 0;
    const uint16_t *kinds = NULL;
    form->alpha = form->samples;
    if (!TIFFGetField(layout->tiff, TIFFTAG_EXTRASAMPLES, &count, &kinds)) {
        return;
    }
    if (layout->is_converted && count > 0) {
        source_lose(losses, LOSS_SAMPLES, "its extra samples");
        return;
    }
    for (uint32_t i = 0; count <= form->samples && i < count; i++) {
        const uint32_t sample = form->samples - count + i;
        if (kinds[i] == EXTRASAMPLE_UNSPECIFIED || sample < source_form_colours(form)) {
            continue;
        }
        if (form->alpha < form->samples) {
            source_lose(losses, LOSS_OMITTED, "that a further band is alpha too");
        } else {
            form->alpha = sample;
            form->is_premultiplied = kinds[i] == EXTRASAMPLE_ASSOCALPHA;
        }
    }
}

bool tiff_read_form(TIFF *tiff, tiff_stream *stream, tiff_layout *layout, source_form *form,
                    source_losses *losses, jscc_error *error)
{
    *layout = (tiff_layout){.tiff = tiff,
                            .stream = stream,
                            .width = tiff_long_field(tiff, TIFFTAG_IMAGEWIDTH, 0),
                            .height = tiff_long_field(tiff, TIFFTAG_IMAGELENGTH, 0),
                            .samples = tiff_short_field(tiff, TIFFTAG_SAMPLESPERPIXEL, 1),
                            .bits = tiff_short_field(tiff, TIFFTAG_BITSPERSAMPLE, 1),
                            .is_planar = tiff_short_field(tiff, TIFFTAG_PLANARCONFIG, 0) ==
                                         PLANARCONFIG_SEPARATE,
                            .subsampling = {1, 1}};
    const uint16_t format = tiff_short_field(tiff, TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
    *form = (source_form){.samples = layout->samples, .bits = layout->bits};
    if (format == SAMPLEFORMAT_INT || format == SAMPLEFORMAT_IEEEFP) {
        form->number = format == SAMPLEFORMAT_INT ? NUMBER_SIGNED : NUMBER_REAL;
    }
    const uint16_t photometric = tiff_short_field(
        tiff, TIFFTAG_PHOTOMETRIC, form->samples >= 3 ? PHOTOMETRIC_RGB : PHOTOMETRIC_MINISBLACK);
    if (!read_colours(layout, photometric, form, losses, error)) {
        return false;
    }
    find_alpha(layout, form, losses);
    if (form->colour == JSCC_COLOUR_GREY && form->samples - (form->alpha < form->samples) > 1) {
        form->colour = JSCC_COLOUR_BANDS;
    }
    if (format > SAMPLEFORMAT_VOID || !source_form_is_valid(form)) {
        return SOURCE_REFUSE(
            error,
            "TIFF colours of kind %u with %u samples of format %u and %u bits are not "
            "supported",
            photometric, layout->samples, format, layout->bits);
    }
    return true;
}

static uint16_t photometric_of(const source_form *form)
{
    static const uint16_t of_colours[] = {[JSCC_COLOUR_GREY] = PHOTOMETRIC_MINISBLACK,
                                          [JSCC_COLOUR_RGB] = PHOTOMETRIC_RGB,
                                          [JSCC_COLOUR_CMYK] = PHOTOMETRIC_SEPARATED,
                                          [JSCC_COLOUR_BANDS] = PHOTOMETRIC_MINISBLACK};
    static const uint16_t of_models[] = {
        [MODEL_INVERTED] = PHOTOMETRIC_MINISWHITE, [MODEL_PALETTE] = PHOTOMETRIC_PALETTE,
        [MODEL_YCBCR] = PHOTOMETRIC_YCBCR,         [MODEL_LAB] = PHOTOMETRIC_CIELAB,
        [MODEL_LAB_OFFSET] = PHOTOMETRIC_ICCLAB,   [MODEL_LAB_D65] = PHOTOMETRIC_CIELAB};
    return form->model == MODEL_PLAIN ? of_colours[form->colour] : of_models[form->model];
}

static bool write_palette(TIFF *tiff, const source_form *form)
{
    const size_t size = (size_t)1 << form->bits;
    uint16_t *maps = calloc(3 * size, sizeof *maps);
    if (maps == NULL) {
        return false;
    }
    for (size_t i = 0; i < 3 * (size_t)form->palette_size; i++) {
        maps[i % 3 * size + i / 3] = form->palette[i / 3][i % 3];
    }
    const bool ok = TIFFSetField(tiff, TIFFTAG_COLORMAP, maps, maps + size, maps + 2 * size);
    free(maps);
    return ok;
}

static void write_ycbcr(TIFF *tiff, const source_form *form)
{
    float numbers[SOURCE_YCBCR_NUMBERS];
    for (size_t i = 0; i < SOURCE_YCBCR_NUMBERS; i++) {
        numbers[i] = (float)form->ycbcr[i];
    }
    TIFFSetField(tiff, TIFFTAG_YCBCRCOEFFICIENTS, numbers);
    TIFFSetField(tiff, TIFFTAG_REFERENCEBLACKWHITE, numbers + 3);
    TIFFSetField(tiff, TIFFTAG_YCBCRSUBSAMPLING, form->subsampling[0], form->subsampling[1]);
}

bool tiff_write_form(TIFF *tiff, const source_form *form)
{
    TIFFSetField(tiff, TIFFTAG_SAMPLESPERPIXEL, form->samples);
    TIFFSetField(tiff, TIFFTAG_BITSPERSAMPLE, form->bits);
    TIFFSetField(tiff, TIFFTAG_PHOTOMETRIC, photometric_of(form));
    if (form->number != NUMBER_UNSIGNED) {
        TIFFSetField(tiff, TIFFTAG_SAMPLEFORMAT,
                     form->number == NUMBER_REAL ? SAMPLEFORMAT_IEEEFP : SAMPLEFORMAT_INT);
    }
    if (form->model == MODEL_YCBCR) {
        write_ycbcr(tiff, form);
    }
    const uint32_t colours = source_form_colours(form);
    uint16_t kinds[SOURCE_MAX_SAMPLES] = {0};
    if (form->alpha < form->samples) {
        kinds[form->alpha - colours] =
            form->is_premultiplied ? EXTRASAMPLE_ASSOCALPHA : EXTRASAMPLE_UNASSALPHA;
    }
    return (form->samples == colours ||
            TIFFSetField(tiff, TIFFTAG_EXTRASAMPLES, form->samples - colours, kinds)) &&
           (form->model != MODEL_PALETTE || write_palette(tiff, form));
}
