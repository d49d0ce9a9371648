// Sends a picture as LoRa packets through RadioLib, on a board with 100 KB of RAM to spare, such as
// an RP2040. Give the packets that a station hears to `jscc receive`.
#include <RadioLib.h>
#include <jscc-sender.h>

// The pins are those of your own board: select, DIO0, reset, DIO1.
SX1278 radio = new Module(17, 20, 21, 22);

const uint32_t WIDTH = 320, HEIGHT = 240, PACKET_SIZE = 255, PACKETS = 34;
static uint8_t workspace[88 * 1024];

// A test picture. Put your camera's row here, or give its JPEG to jscc_sender_start_jpeg().
static void readRow(uint32_t y, uint8_t *rgb)
{
    for (uint32_t x = 0; x < WIDTH; x++, rgb += 3) {
        rgb[0] = x * 255 / WIDTH;
        rgb[1] = y;
        rgb[2] = (x / 40 + y / 40) % 2 * 255;
    }
}

static jscc_sender_status sendPicture()
{
    jscc_sender_config config = {};
    config.width = WIDTH;
    config.height = HEIGHT;
    config.input = JSCC_SENDER_RGB888;
    config.size = PACKETS * PACKET_SIZE;
    config.packet_size = PACKET_SIZE;
    config.channel = {JSCC_SENDER_ERASURE, 250000}; // full quality until a quarter are lost

    jscc_sender *sender;
    jscc_sender_status status = jscc_sender_start(&sender, &config, workspace, sizeof workspace);
    for (uint32_t y = 0; status == JSCC_SENDER_OK && y < HEIGHT; y++) {
        uint8_t row[3 * WIDTH];
        readRow(y, row);
        status = jscc_sender_push_rows(sender, row, 1, 0);
    }
    for (uint32_t number = 0; status == JSCC_SENDER_OK && number < PACKETS; number++) {
        uint8_t packet[PACKET_SIZE];
        while ((status = jscc_sender_packet(sender, number, packet)) == JSCC_SENDER_BUSY) {
            yield();
        }
        if (status == JSCC_SENDER_OK) {
            radio.transmit(packet, PACKET_SIZE); // one that fails is only one more lost packet
        }
    }
    return status;
}

void setup()
{
    Serial.begin(9600);
    while (radio.begin(434.0) != RADIOLIB_ERR_NONE) {
        Serial.println("the radio does not answer");
        delay(1000);
    }
}

void loop()
{
    Serial.println(jscc_sender_status_text(sendPicture()));
    delay(60000);
}
