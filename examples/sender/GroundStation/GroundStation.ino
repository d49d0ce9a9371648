// Receives the LoRa packets of the sketch Esp32Cam with an SX1278, and prints each as a line of
// hexadecimal. On the computer, run:
//     jscc receive --baud 115200 --gallery -o pictures /dev/ttyUSB0
#include <RadioLib.h>

// The sender needs the same four.
const float MEGAHERTZ = 434.0, BANDWIDTH = 125.0;
const uint8_t SPREADING_FACTOR = 7, CODING_RATE = 5;

// The pins are those of your own board. The radio is on its usual SPI pins.
const int PIN_SELECT = 5, PIN_DIO0 = 4, PIN_RESET = 14;
SX1278 radio = new Module(PIN_SELECT, PIN_DIO0, PIN_RESET);

void setup()
{
    Serial.begin(115200);
    while (radio.begin(MEGAHERTZ, BANDWIDTH, SPREADING_FACTOR, CODING_RATE) != RADIOLIB_ERR_NONE ||
           radio.startReceive() != RADIOLIB_ERR_NONE) {
        Serial.println("the radio does not answer");
        delay(1000);
    }
}

void loop()
{
    if (digitalRead(PIN_DIO0) == LOW) {
        return;
    }
    uint8_t packet[RADIOLIB_SX127X_MAX_PACKET_LENGTH];
    const size_t size = radio.getPacketLength();
    const int status = radio.readData(packet, size);
    // Most bits of a packet that fails the radio's CRC are right, and jscc uses them.
    if (status == RADIOLIB_ERR_NONE || status == RADIOLIB_ERR_CRC_MISMATCH) {
        for (size_t i = 0; i < size; i++) {
            Serial.print("0123456789ABCDEF"[packet[i] / 16]);
            Serial.print("0123456789ABCDEF"[packet[i] % 16]);
        }
        Serial.println("");
    }
}
