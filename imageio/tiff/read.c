#include "imageio/tiff/form.h"
#include "imageio/tiff/geotiff.h"
#include "imageio/tiff/metadata.h"
#include "imageio/tiff/pages.h"
#include "imageio/tiff/write.h"
#include "tools/base/message.h"

typedef struct page {
    TIFF *tiff;
    tiff_stream stream;
    tiff_page place;
    tiff_bytes bytes;
    tiff_directory directory;
    tiff_layout layout;
    source_raster raster;
} page;

static bool go_to(page *in, uint64_t directory, jscc_error *error)
{
    return TIFFCurrentDirOffset(in->tiff) == directory ||
           TIFFSetSubDirectory(in->tiff, directory) || TIFF_REFUSE(&in->stream, error);
}

static bool can_reach_slice(const page *in, jscc_error *error)
{
    const tiff_layout *layout = &in->layout;
    const bool is_plain = tiff_short_field(in->tiff, TIFFTAG_COMPRESSION, 0) <= COMPRESSION_NONE;
    const bool is_deep = tiff_long_field(in->tiff, TIFFTAG_IMAGEDEPTH, 1) > 1;
    const bool has_planes = layout->is_planar && layout->samples > 1;
    const bool can = TIFFIsTiled(in->tiff)
                         ? is_deep && tiff_long_field(in->tiff, TIFFTAG_TILEDEPTH, 1) == 1
                         : is_plain && layout->subsampling[1] == 1;
    /* libtiff finds the planes of a volume's first slice wrongly too, unless they are tiled. */
    if ((has_planes && !TIFFIsTiled(in->tiff) && (is_deep || layout->slice > 0)) ||
        (layout->slice > 0 && (!can || layout->is_converted))) {
        return CLI_REFUSE(error,
                          "slice %u of a stack in this layout is not supported; save each "
                          "slice as a page",
                          layout->slice + 1);
    }
    return true;
}

/* The last sample of the raster becomes alpha: opaque wherever the mask is not zero. */
static bool read_mask(page *in, cli_reading *reading, jscc_error *error)
{
    const source_form *form = &in->raster.form;
    source_raster mask = {0};
    tiff_layout layout;
    bool ok = go_to(in, in->place.mask, error) &&
              tiff_read_form(in->tiff, &in->stream, &layout, &mask.form, &reading->losses, error) &&
              ((layout.width == in->layout.width && layout.height == in->layout.height) ||
               CLI_REFUSE(error, "its mask does not fit the picture")) &&
              source_raster_allocate(&mask, layout.width, layout.height, in->raster.orientation,
                                     reading->settings, error) &&
              tiff_read_samples(&layout, &mask, error);
    const uint64_t opaque = source_bits_of(form, source_white(form));
    const bool is_offset = form->number == NUMBER_SIGNED && !source_form_is_wide(form);
    const uint64_t clear = is_offset ? opaque + 1 : 0;
    for (size_t pixel = 0; ok && pixel < (size_t)mask.width * mask.height; pixel++) {
        source_raster_set(&in->raster, pixel * form->samples + form->alpha,
                          source_raster_get(&mask, pixel * mask.form.samples) ? opaque : clear);
    }
    source_raster_release(&mask);
    return ok && go_to(in, in->place.directory, error);
}

static bool read_raster(page *in, cli_reading *reading, jscc_error *error)
{
    source_form *form = &in->raster.form;
    if (!tiff_read_form(in->tiff, &in->stream, &in->layout, form, &reading->losses, error)) {
        return false;
    }
    form->no_data = geotiff_no_data(&in->directory, &form->has_no_data);
    in->layout.sparse = form->has_no_data ? source_bits_of(form, form->no_data) : 0;
    in->layout.slice = in->place.slice;
    const bool takes_mask =
        in->place.mask != 0 && form->alpha == form->samples && form->samples < SOURCE_MAX_SAMPLES;
    if (takes_mask) {
        form->alpha = form->samples++;
        source_lose(&reading->losses, LOSS_OMITTED, "its mask as such (it became alpha)");
    } else if (in->place.mask != 0) {
        source_lose(&reading->losses, LOSS_SAMPLES, "a mask beside alpha");
    }
    const uint16_t orientation = tiff_short_field(in->tiff, TIFFTAG_ORIENTATION, 1);
    /* Once the picture is turned or has a further sample, its chroma is no longer in units. */
    if (orientation != ORIENTATION_TOPLEFT || takes_mask) {
        form->subsampling[0] = form->subsampling[1] = 1;
    }
    return can_reach_slice(in, error) &&
           source_raster_allocate(&in->raster, in->layout.width, in->layout.height, orientation,
                                  reading->settings, error) &&
           tiff_read_samples(&in->layout, &in->raster, error) &&
           (!takes_mask || read_mask(in, reading, error));
}

static bool read_page(page *in, cli_reading *reading, jscc_error *error)
{
    (void)tiff_bytes_open(in->stream.data, in->stream.size, &in->bytes);
    tiff_directory_read(&in->bytes, in->place.directory, &in->directory);
    if (in->place.has_previews) {
        source_lose(&reading->losses, LOSS_OMITTED, "thumbnails or overviews");
    }
    if (!go_to(in, in->place.directory, error) || !read_raster(in, reading, error)) {
        return false;
    }
    const source_form *form = &in->raster.form;
    /* The tag would name a value of the converted colours. */
    if (form->model > MODEL_INVERTED || (form->is_premultiplied && !source_form_is_wide(form))) {
        tiff_directory_remove(&in->directory, GEOTIFF_NO_DATA);
    }
    tiff_inherit_metadata(&in->bytes, in->place.parent, &in->directory);
    return cli_import(reading, &in->raster, error) &&
           tiff_read_metadata(in->tiff, &in->directory, in->raster.orientation, reading, error);
}

static bool tiff_read(cli_reading *reading, jscc_error *error)
{
    page in = {.stream = {.data = reading->file.data, .size = reading->file.size}};
    in.tiff = tiff_stream_open(&in.stream, "r");
    if (in.tiff == NULL) {
        return TIFF_REFUSE(&in.stream, error);
    }
    in.place = tiff_find_page(in.tiff, &in.stream, reading->page);
    reading->page_count = in.place.page_count;
    const bool ok = in.place.directory == 0 || read_page(&in, reading, error);
    TIFFClose(in.tiff);
    source_raster_release(&in.raster);
    if (in.stream.damage.message[0]) {
        source_lose(&reading->losses, LOSS_DAMAGE, "%s", in.stream.damage.message);
    }
    return ok;
}

const cli_picture_module cli_tiff_module = {tiff_read, tiff_write};
