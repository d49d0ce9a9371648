/* Picture files. Their type comes from the content on input and from the extension on output. */
#ifndef CLI_PICTURE_PICTURE_H
#define CLI_PICTURE_PICTURE_H

#include <jscc.h>

/* What reading a picture found out besides its samples. */
typedef struct cli_source {
    uint32_t page_count;
    /* Why the samples are not exactly the file's, as in "its samples are floating point"; or NULL.
     */
    const char *inexact;
} cli_source;

/* `page` counts from 1. The picture comes upright, with its metadata. */
bool cli_read_picture(const char *path, uint32_t page, const jscc_settings *settings,
                      jscc_picture **picture, cli_source *source, jscc_error *error);

/* Whole or not at all. `type` is an extension such as "png", or NULL for that of `path`; standard
 * output is then PNM. */
bool cli_write_picture(const char *path, const char *type, const jscc_picture *picture,
                       jscc_error *error);

#endif
