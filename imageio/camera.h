/* A camera's JPEG as the sender reads it, so that --effort light gives a board's very bytes. */
#ifndef IMAGEIO_CAMERA_H
#define IMAGEIO_CAMERA_H

#include "radio/sender/jpeg_rows.h"
#include "tools/base/input.h"

/* Whether the sender takes this file. `frame` then points into it. */
bool cli_is_camera_jpeg(const cli_bytes *file, jpeg_frame *frame);
bool cli_read_camera_jpeg(const char *path, const jpeg_frame *frame, const jscc_settings *settings,
                          jscc_picture **picture, jscc_error *error);

#endif
