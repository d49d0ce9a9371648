/* Sends a JPEG as the planned packets, and then as a top-up. send_picture() is the part for the
 * board, and the functions after it stand in for the radio and the camera. */
#include <jscc-sender.h>
#include <stdio.h>

enum { PACKET_SIZE = 255, PACKETS = 34, TOP_UP = 17 };

static void radio_send(const uint8_t *packet);

static jscc_sender_status send_picture(const uint8_t *jpeg, size_t size)
{
    /* jscc_sender_workspace() says how much another plan or picture needs. */
    static uint8_t workspace[64 * 1024];
    const jscc_sender_config config = {.size = PACKETS * PACKET_SIZE,
                                       .packet_size = PACKET_SIZE,
                                       .channel = {JSCC_SENDER_ERASURE, 250000}};
    jscc_sender *sender;
    jscc_sender_status status =
        jscc_sender_start_jpeg(&sender, &config, jpeg, size, workspace, sizeof workspace);
    if (status != JSCC_SENDER_OK) {
        return status;
    }
    /* These come from your licence, and from your GPS. */
    jscc_sender_set_name(sender, "N0CALL");
    jscc_sender_set_time(sender, 1714979289); /* seconds since 1970 */
    jscc_sender_set_position(sender, 52473611, 13402778, 31200);
    while ((status = jscc_sender_step(sender)) == JSCC_SENDER_BUSY) {
        /* Feed the watchdog here. */
    }
    /* A JPEG that was cut short is still worth sending. */
    if (status != JSCC_SENDER_OK && status != JSCC_SENDER_ERROR_JPEG_CUT) {
        return status;
    }
    for (uint32_t number = 0; number < jscc_sender_packet_count(sender) + TOP_UP; number++) {
        uint8_t packet[PACKET_SIZE];
        while ((status = jscc_sender_packet(sender, number, packet)) == JSCC_SENDER_BUSY) {
            /* And here. */
        }
        if (status != JSCC_SENDER_OK) {
            return status;
        }
        radio_send(packet);
    }
    return JSCC_SENDER_OK;
}

/* On the desk, a packet is a line of hexadecimal, as a LoRa receiver might print it. */
static void radio_send(const uint8_t *packet)
{
    for (int i = 0; i < PACKET_SIZE; i++) {
        printf("%02X", packet[i]);
    }
    printf("\n");
}

int main(void)
{
    static uint8_t jpeg[256 * 1024];
    const jscc_sender_status status = send_picture(jpeg, fread(jpeg, 1, sizeof jpeg, stdin));
    if (status != JSCC_SENDER_OK) {
        fprintf(stderr, "flight: %s\n", jscc_sender_status_text(status));
    }
    return status != JSCC_SENDER_OK;
}
