/* A program outside the tree that writes a grey slope as packets. */
#include <jscc-sender.h>
#include <stdio.h>

#ifndef FORMAT_VERSION
#define FORMAT_VERSION 0 /* the latest */
#endif

int main(void)
{
    static uint8_t workspace[64 * 1024];
    const jscc_sender_config config = {.width = 64,
                                       .height = 48,
                                       .size = 1000,
                                       .packet_size = 100,
                                       .format_version = FORMAT_VERSION};
    jscc_sender *sender;
    jscc_sender_status status = jscc_sender_start(&sender, &config, workspace, sizeof workspace);
    uint8_t bytes[100];
    for (uint32_t y = 0; status == JSCC_SENDER_OK && y < config.height; y++) {
        for (uint32_t x = 0; x < config.width; x++) {
            bytes[x] = (uint8_t)(x + y * y / 16);
        }
        status = jscc_sender_push_rows(sender, bytes, 1, 0);
    }
    for (uint32_t number = 0; number < config.size / config.packet_size;) {
        status = jscc_sender_packet(sender, number, bytes);
        if (status == JSCC_SENDER_OK) {
            number += (uint32_t)fwrite(bytes, sizeof bytes, 1, stdout);
        } else if (status != JSCC_SENDER_BUSY) {
            return 1;
        }
    }
    return 0;
}
