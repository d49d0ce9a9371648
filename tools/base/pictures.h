/* Picture files. Their type comes from the content on input and from the extension on output. */
#ifndef TOOLS_BASE_PICTURES_H
#define TOOLS_BASE_PICTURES_H

#include "imageio/format.h"
#include "tools/base/command.h"
#include "tools/base/input.h"

typedef struct cli_picture_request {
    const jscc_settings *settings; /* for its limits, and the size to fit */
    uint32_t page;                 /* from 1; 0 takes the first, and says so if there are more */
    bool must_be_exact;            /* refuse what a picture cannot hold exactly */
    bool is_only_compared;         /* so nothing is lost, and only damage is worth a warning */
    bool *is_camera_jpeg;          /* may be NULL: is set to whether it was read as on a board */
    double most_pixels;            /* scale it down to about these, with a note; 0 for no limit */
} cli_picture_request;

/* How the call wants its pictures read. False after a usage error. */
bool cli_request_pictures(const cli_call *call, cli_picture_request *request);

/* The picture comes upright, with its metadata. A .jscc file is decoded. */
bool cli_read_picture(const char *path, const cli_picture_request *request, jscc_picture **picture,
                      jscc_error *error);
/* The same from a file that has been read. */
bool cli_take_picture(const char *path, const buffer *file, const cli_picture_request *request,
                      jscc_picture **picture, jscc_error *error);

/* Whole or not at all. `type` is an extension such as "png", or NULL for that of `path`; a path
 * without one, such as standard output, then gets PNM. */
bool cli_write_picture(const char *path, const char *type, const jscc_picture *picture,
                       jscc_error *error);

/* The reader and writer for an extension. A build without libtiff or libpng takes that type through
 * ImageMagick. NULL on failure. */
const imageio_format *cli_picture_format(const char *type, jscc_error *error);
/* Whether the extension is that of a common type of picture. */
bool cli_is_named_as_picture(const char *path);
/* The most common type that this build writes and that holds all of the picture. */
const char *cli_fitting_type(const jscc_picture *picture);

#endif
