#include "imageio/tiff/tiff.h"

#include <stdlib.h>
#include <string.h>

typedef struct tiff_page {
    uint64_t directory; /* its offset; 0 where there is no such page */
    uint64_t parent;    /* the thumbnail above it, which has the file's metadata, or 0 */
    uint64_t mask;      /* or 0 */
    uint32_t slice;
    uint32_t page_count;
    bool has_previews;
} tiff_page;

enum { MOST_DIRECTORIES = 1 << 20, MOST_CHILDREN = 16 };

typedef struct search {
    tiff_bytes bytes;
    uint32_t wanted;
    bool takes_previews;
    tiff_page found;
    bool follows_found; /* no page has come since the one that was found */
    uint64_t found_width;
} search;

static uint64_t kind_of(const tiff_directory *directory)
{
    const bool is_reduced =
        tiff_directory_number(directory, TIFFTAG_OSUBFILETYPE, 0) == OFILETYPE_REDUCEDIMAGE;
    return tiff_directory_number(directory, TIFFTAG_SUBFILETYPE,
                                 is_reduced ? FILETYPE_REDUCEDIMAGE : 0);
}

/* ImageJ gives a large stack one directory, and says in its description how many slices follow. */
static uint64_t count_slices(const tiff_directory *directory, bool is_only)
{
    char text[128] = "";
    const tiff_entry *entry = tiff_directory_find(directory, TIFFTAG_IMAGEDESCRIPTION);
    if (entry != NULL && is_only) {
        memcpy(text, entry->values, entry->count < sizeof text ? entry->count : sizeof text - 1);
    }
    const char *images = strncmp(text, "ImageJ=", 7) == 0 ? strstr(text, "\nimages=") : NULL;
    const uint64_t count = images != NULL ? strtoull(images + 8, NULL, 10)
                                          : tiff_directory_number(directory, TIFFTAG_IMAGEDEPTH, 1);
    return count >= 1 && count <= MOST_DIRECTORIES ? count : 1;
}

static void consider(search *at, const tiff_directory *directory, tiff_page here, bool is_only)
{
    const uint64_t kind = kind_of(directory);
    const uint64_t width = tiff_directory_number(directory, TIFFTAG_IMAGEWIDTH, 0);
    tiff_page *found = &at->found;
    if ((kind & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) != 0 && !at->takes_previews) {
        const bool is_its_mask = (kind & FILETYPE_REDUCEDIMAGE) == 0 && at->follows_found &&
                                 width == at->found_width && found->mask == 0;
        found->mask = is_its_mask ? here.directory : found->mask;
        found->has_previews |= (kind & FILETYPE_REDUCEDIMAGE) != 0;
        return;
    }
    const uint64_t end = found->page_count + count_slices(directory, is_only);
    at->follows_found = at->wanted > found->page_count && at->wanted <= end;
    if (at->follows_found) {
        found->directory = here.directory;
        found->parent = here.parent;
        found->slice = at->wanted - 1 - found->page_count;
        at->found_width = width;
    }
    found->page_count = end < UINT32_MAX ? (uint32_t)end : UINT32_MAX;
}

static void walk_directories(search *at, uint32_t count)
{
    uint64_t offset = at->bytes.first_directory;
    for (uint32_t i = 0; i < count && i < MOST_DIRECTORIES; i++) {
        tiff_directory directory;
        tiff_directory child;
        const uint64_t next = tiff_directory_read(&at->bytes, offset, &directory);
        consider(at, &directory, (tiff_page){.directory = offset}, count == 1);
        const tiff_entry *children = tiff_directory_find(&directory, TIFFTAG_SUBIFD);
        for (size_t k = 0; children != NULL && k < children->count && k < MOST_CHILDREN; k++) {
            const tiff_page below = {.directory = tiff_entry_bits(children, k), .parent = offset};
            tiff_directory_read(&at->bytes, below.directory, &child);
            if (tiff_directory_find(&child, TIFFTAG_IMAGEWIDTH) != NULL) {
                consider(at, &child, below, false);
            }
        }
        offset = next;
    }
}

/* `number` is from 1. It leaves `tiff` at any directory. */
static tiff_page tiff_find_page(TIFF *tiff, tiff_stream *stream, uint32_t number)
{
    search at = {.wanted = number};
    /* libtiff ends a chain that loops or leaves the file, and says so. */
    stream->is_decoding = true;
    const uint32_t count = TIFFNumberOfDirectories(tiff);
    stream->is_decoding = false;
    if (tiff_bytes_open(stream->file.bytes, stream->file.size, &at.bytes)) {
        walk_directories(&at, count > 0 ? count : 1);
    }
    if (at.found.page_count == 0 && at.bytes.data != NULL) {
        at.takes_previews = true;
        at.found.has_previews = false;
        walk_directories(&at, count > 0 ? count : 1);
    }
    return at.found;
}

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
        return SOURCE_REFUSE(error,
                             "slice %u of a stack in this layout is not supported; save each "
                             "slice as a page",
                             layout->slice + 1);
    }
    return true;
}

/* The last sample of the raster becomes alpha: opaque wherever the mask is not zero. */
static bool read_mask(page *in, imageio_reading *reading, jscc_error *error)
{
    const source_form *form = &in->raster.form;
    SCOPED_RASTER mask = {0};
    tiff_layout layout;
    bool ok = go_to(in, in->place.mask, error) &&
              tiff_read_form(in->tiff, &in->stream, &layout, &mask.form, &reading->losses, error) &&
              ((layout.width == in->layout.width && layout.height == in->layout.height) ||
               SOURCE_REFUSE(error, "its mask does not fit the picture")) &&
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
    return ok && go_to(in, in->place.directory, error);
}

static bool read_raster(page *in, imageio_reading *reading, jscc_error *error)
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
    /* After a turn, a further sample or an odd strip, the chroma is no longer in units. */
    if (orientation != ORIENTATION_TOPLEFT || takes_mask || tiff_cuts_units(&in->layout)) {
        form->subsampling[0] = form->subsampling[1] = 1;
    }
    return can_reach_slice(in, error) &&
           source_raster_allocate(&in->raster, in->layout.width, in->layout.height, orientation,
                                  reading->settings, error) &&
           tiff_read_samples(&in->layout, &in->raster, error) &&
           (!takes_mask || read_mask(in, reading, error));
}

static bool read_page(page *in, imageio_reading *reading, jscc_error *error)
{
    (void)tiff_bytes_open(in->stream.file.bytes, in->stream.file.size, &in->bytes);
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
    return imageio_import(reading, &in->raster, error) &&
           tiff_read_metadata(in->tiff, &in->directory, in->raster.orientation, reading, error);
}

static bool tiff_read(imageio_reading *reading, jscc_error *error)
{
    page in = {.stream = {.file = {.bytes = (uint8_t *)reading->bytes, .size = reading->size}}};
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

const imageio_format imageio_tiff = {tiff_read, tiff_write};
