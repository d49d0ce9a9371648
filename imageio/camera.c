#include "imageio/format.h"
#include "radio/sender/jpeg_rows.h"

#include <stdlib.h>

bool camera_takes(const uint8_t *bytes, size_t size)
{
    jpeg_frame frame;
    return size > 0 && jpeg_frame_read(&frame, bytes, size) == JSCC_SENDER_OK;
}

bool camera_read(imageio_reading *reading, jscc_error *error)
{
    jpeg_frame frame;
    (void)jpeg_frame_read(&frame, reading->bytes, reading->size);
    if (jscc_picture_new(frame.width, frame.height, frame.components, 8, reading->settings,
                         &reading->picture, error) != JSCC_OK) {
        return false;
    }
    memory_carver memory = {0};
    (void)jpeg_rows_carve(frame.width, &memory);
    memory = (memory_carver){malloc(memory.used), 0};
    if (memory.start == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    jpeg_rows *rows = jpeg_rows_carve(frame.width, &memory);
    jpeg_rows_start(rows, &frame);
    uint8_t *samples = reading->picture->samples;
    for (size_t y = 0; y < frame.height; y++) {
        jpeg_rows_next(rows, samples + y * frame.width * frame.components);
    }
    if (!jpeg_scan_is_whole(&rows->scan)) {
        source_lose(&reading->losses, LOSS_DAMAGE,
                    "the JPEG is cut or damaged, and what is missing is sent as grey");
    }
    free(memory.start);
    return true;
}
