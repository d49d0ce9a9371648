#include "format/picture/turn.h"
#include "imageio/format.h"
#include "radio/framing/caption.h"
#include "radio/sender/jpeg_rows.h"

#include <string.h>

jscc_sender_status camera_check(const uint8_t *bytes, size_t size)
{
    jpeg_frame frame;
    return size > 0 ? jpeg_frame_read(&frame, bytes, size) : JSCC_SENDER_ERROR_NOT_JPEG;
}

bool camera_read(imageio_reading *reading, jscc_error *error)
{
    jpeg_frame frame;
    (void)jpeg_frame_read(&frame, reading->bytes, reading->size);
    const size_t samples = frame.components;
    SCOPED_RASTER raster = {.form = {.samples = frame.components,
                                     .bits = 8,
                                     .alpha = frame.components,
                                     .colour = samples == 1 ? JSCC_COLOUR_GREY : JSCC_COLOUR_RGB}};
    if (!source_raster_allocate(&raster, frame.width, frame.height, frame.turn, reading->settings,
                                error)) {
        return false;
    }
    memory_carver needed = {0};
    (void)jpeg_rows_carve(frame.width, &needed);
    SCOPED_BUFFER memory = {0};
    if (buffer_extend(&memory, needed.used + samples * frame.width) == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    jpeg_rows *rows = jpeg_rows_carve(frame.width, &(memory_carver){memory.bytes, 0});
    uint8_t *row = memory.bytes + needed.used;
    jpeg_rows_start(rows, &frame);
    for (uint32_t y = 0; y < frame.height; y++) {
        jpeg_rows_next(rows, row);
        for (uint32_t x = 0; x < frame.width; x++) {
            memcpy((uint8_t *)raster.samples + source_raster_place(&raster, x, y),
                   row + x * samples, samples);
        }
    }
    if (rows->is_damaged) {
        source_lose(&reading->losses, LOSS_DAMAGE,
                    "the JPEG is cut or damaged, and what is missing is sent as grey");
    }
    /* With this item, the encoder codes the rows as they were stored, as a board has to. */
    const char digit = (char)('0' + raster.orientation);
    return imageio_import(reading, &raster, error) &&
           (raster.orientation == TURN_NONE ||
            jscc_picture_set_metadata(reading->picture, ITEM_TURN, &digit, 1, error) == JSCC_OK);
}
