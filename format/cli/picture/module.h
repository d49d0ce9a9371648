/* Readers and writers of picture files. Merely linking libtiff and MagickCore would add a third to
 * the time of a small decode, so those two are modules that are loaded when first needed. */
#ifndef CLI_PICTURE_MODULE_H
#define CLI_PICTURE_MODULE_H

#include "format/cli/base/input.h"

/* One picture on its way in. After a failure the caller frees `picture` too. */
typedef struct cli_reading {
    cli_bytes file;
    const jscc_settings *settings;
    uint32_t page; /* from 1 */

    jscc_picture *picture;
    uint32_t page_count; /* set even where `page` does not exist */
    const char *inexact; /* what the file holds that the picture does not hold exactly */
    jscc_error warning;
} cli_reading;

/* One picture on its way out. After a failure the caller frees `file` too. */
typedef struct cli_writing {
    const jscc_picture *picture;
    const char *type;

    cli_bytes file;
    jscc_error warning;
} cli_writing;

/* A page past the end is no failure: it leaves `picture` NULL. */
typedef struct cli_picture_module {
    bool (*read)(cli_reading *reading, jscc_error *error);
    bool (*write)(cli_writing *writing, jscc_error *error);
} cli_picture_module;

extern const cli_picture_module cli_tiff_module, cli_magick_module;

/* TIFF goes through ImageMagick in a build without libtiff. Both return NULL on failure. */
const cli_picture_module *cli_load_tiff(jscc_error *error);
const cli_picture_module *cli_load_magick(jscc_error *error);

#endif
