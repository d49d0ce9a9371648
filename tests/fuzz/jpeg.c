/* Any bytes as a camera's JPEG, through the sender to its last packet and one past it. */
#include "radio/sender/jscc-sender.h"
#include "tests/fuzz/fuzz.h"

#include <stdlib.h>

enum { PACKET = 64, MOST_PIXELS = 96 * 96 };

/* By the frame marker, so that the workspace is no larger than it must be. A large picture gets one
 * that is too small. */
static void find_size(const uint8_t *data, size_t size, jscc_sender_config *config)
{
    for (size_t at = 0; at + 9 <= size; at++) {
        if (data[at] == 0xFF && (data[at + 1] & 0xFE) == 0xC0) {
            config->height = (uint32_t)load_number(data + at + 5, 2);
            config->width = (uint32_t)load_number(data + at + 7, 2);
            if (config->width * config->height > MOST_PIXELS) {
                config->width = config->height = 1;
                return;
            }
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    jscc_sender_config config = {.width = 1,
                                 .height = 1,
                                 .input = JSCC_SENDER_JPEG,
                                 .size = PACKET * (2U << size % 6),
                                 .packet_size = PACKET,
                                 .channel = {JSCC_SENDER_ERASURE, 250000}};
    find_size(data, size, &config);
    const size_t room = jscc_sender_workspace(&config);
    void *workspace = malloc(room + (room == 0));
    jscc_sender *sender;
    if (jscc_sender_start_jpeg(&sender, &config, data, size, workspace, room) == JSCC_SENDER_OK) {
        (void)jscc_sender_set_name(sender, size % 2 != 0 ? "N0CALL" : "");
        while (jscc_sender_step(sender) == JSCC_SENDER_BUSY) {
        }
        const uint32_t count = jscc_sender_packet_count(sender);
        uint8_t packet[PACKET];
        jscc_sender_status status = jscc_sender_packet(sender, count - 1, packet);
        while (status <= JSCC_SENDER_BUSY &&
               (status = jscc_sender_packet(sender, count, packet)) != JSCC_SENDER_OK) {
        }
        if (status != JSCC_SENDER_OK || count * PACKET > config.size) {
            abort();
        }
    }
    free(workspace);
    return 0;
}
