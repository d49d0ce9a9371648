#include "format/picture/turn.h"
#include "imageio/format.h"
#include "radio/framing/caption.h"
#include "radio/sender/jpeg_rows.h"

#include <stdlib.h>

jscc_sender_status camera_check(const uint8_t *bytes, size_t size)
{
    jpeg_frame frame;
    return size > 0 ? jpeg_frame_read(&frame, bytes, size) : JSCC_SENDER_ERROR_NOT_JPEG;
}

static void read_rows(const jpeg_frame *frame, jpeg_rows *rows, uint8_t *samples,
                      source_losses *losses)
{
    jpeg_rows_start(rows, frame);
    for (size_t y = 0; y < frame->height; y++) {
        jpeg_rows_next(rows, samples + y * frame->width * frame->components);
    }
    if (!jpeg_scan_is_whole(&rows->scan)) {
        source_lose(losses, LOSS_DAMAGE,
                    "the JPEG is cut or damaged, and what is missing is sent as grey");
    }
}

bool camera_read(imageio_reading *reading, jscc_error *error)
{
    jpeg_frame frame;
    (void)jpeg_frame_read(&frame, reading->bytes, reading->size);
    const uint32_t turn = frame.turn != 0 ? frame.turn : TURN_NONE;
    codec_picture stored = {.format = {frame.width, frame.height, frame.components, .depth = 8}};
    const codec_format upright = turn_format(stored.format, turn);
    if (jscc_picture_new(upright.width, upright.height, frame.components, 8, reading->settings,
                         &reading->picture, error) != JSCC_OK) {
        return false;
    }
    memory_carver memory = {0};
    (void)jpeg_rows_carve(frame.width, &memory);
    (void)carve(&memory, (size_t)frame.width * frame.components, frame.height);
    memory = (memory_carver){malloc(memory.used), 0};
    if (memory.start == NULL) {
        return SOURCE_REFUSE_MEMORY(error);
    }
    jpeg_rows *rows = jpeg_rows_carve(frame.width, &memory);
    stored.samples = carve(&memory, 0, 0);
    read_rows(&frame, rows, stored.samples, &reading->losses);
    turn_samples(&stored, turn, &(codec_picture){upright, reading->picture->samples, 0});
    free(memory.start);
    /* With this item, the encoder codes the rows as they were stored, as a board has to. */
    const char digit = (char)('0' + turn);
    return turn == TURN_NONE ||
           jscc_picture_set_metadata(reading->picture, ITEM_TURN, &digit, 1, error) == JSCC_OK;
}
