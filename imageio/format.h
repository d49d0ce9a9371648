/* Readers and writers of picture files. Merely linking libtiff and MagickCore would add a third to
 * the time of a small decode, so those that need a library are modules, loaded when first needed.
 */
#ifndef IMAGEIO_FORMAT_H
#define IMAGEIO_FORMAT_H

#include "imageio/source/source.h"
#include "tools/base/input.h"

/* One picture on its way in. After a failure the caller frees `picture` too. */
typedef struct cli_reading {
    cli_bytes file;
    const char *extension; /* for a type without a signature; may be NULL */
    const jscc_settings *settings;
    uint32_t page; /* from 1 */
    bool is_page_chosen, is_exact;

    jscc_picture *picture;
    uint32_t page_count; /* set even where `page` does not exist */
    source_losses losses;
} cli_reading;

static inline bool cli_import(cli_reading *reading, source_raster *raster, jscc_error *error)
{
    return source_import(raster, reading->is_exact, reading->settings, &reading->picture,
                         &reading->losses, error);
}

/* One picture on its way out. After a failure the caller frees `file` too. */
typedef struct cli_writing {
    const jscc_picture *picture;
    const char *type;

    cli_bytes file;
    source_traits kept;
    bool is_unreadable; /* so `kept` is not known */
} cli_writing;

/* A page past the end is no failure: it leaves `picture` NULL. */
typedef struct cli_picture_module {
    bool (*read)(cli_reading *reading, jscc_error *error);
    bool (*write)(cli_writing *writing, jscc_error *error);
} cli_picture_module;

extern const cli_picture_module cli_tiff_module, cli_png_module, cli_magick_module;
extern const cli_picture_module cli_plain_png_module;

/* A build without libtiff or libpng takes that type through ImageMagick; without that too, it can
 * still write PNG. NULL on failure. */
const cli_picture_module *cli_load_tiff(jscc_error *error);
const cli_picture_module *cli_load_png(jscc_error *error);
const cli_picture_module *cli_load_magick(jscc_error *error);

#endif
