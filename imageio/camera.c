#include "imageio/camera.h"

#include "tools/base/message.h"

#include <stdlib.h>

static bool read_rows(const char *path, const jpeg_frame *frame, jscc_picture *picture,
                      jscc_error *error)
{
    memory_carver memory = {0};
    (void)jpeg_rows_carve(frame->width, &memory);
    memory = (memory_carver){malloc(memory.used), 0};
    if (memory.start == NULL) {
        return CLI_REFUSE(error, "out of memory");
    }
    jpeg_rows *rows = jpeg_rows_carve(frame->width, &memory);
    jpeg_rows_start(rows, frame);
    for (size_t y = 0; y < frame->height; y++) {
        jpeg_rows_next(rows, (uint8_t *)picture->samples + y * frame->width * frame->components);
    }
    if (!jpeg_scan_is_whole(&rows->scan)) {
        cli_warn(path, "the JPEG is cut or damaged, and what is missing is sent as grey");
    }
    cli_note(path, "read as the sender reads a JPEG: as it is stored, and without its metadata");
    free(memory.start);
    return true;
}

bool cli_is_camera_jpeg(const cli_bytes *file, jpeg_frame *frame)
{
    return file->size > 0 && jpeg_frame_read(frame, file->data, file->size) == JSCC_SENDER_OK;
}

bool cli_read_camera_jpeg(const char *path, const jpeg_frame *frame, const jscc_settings *settings,
                          jscc_picture **picture, jscc_error *error)
{
    const bool ok = jscc_picture_new(frame->width, frame->height, frame->components, 8, settings,
                                     picture, error) == JSCC_OK &&
                    read_rows(path, frame, *picture, error);
    if (!ok) {
        jscc_picture_free(*picture);
        *picture = NULL;
    }
    return ok;
}
