/* A camera's JPEG as the sender reads it, so that --effort light gives a board's very bytes. */
#ifndef FORMAT_CLI_CAMERA_H
#define FORMAT_CLI_CAMERA_H

#include <jscc.h>

/* Leaves `*picture` NULL, which is no failure, unless the path is a file with a JPEG that the
 * sender takes. */
bool cli_read_camera_jpeg(const char *path, const jscc_settings *settings, jscc_picture **picture,
                          jscc_error *error);

#endif
