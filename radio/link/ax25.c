#include "radio/link/ax25.h"

#include "format/base/number.h"

#include <stdio.h>
#include <string.h>

enum {
    LETTERS = 6,
    ADDRESS_SIZE = 7,
    MAX_SSID = 15,
    SSID_RESERVED = 0x60,
    SSID_COMMAND = 0x80,
    SSID_LAST = 0x01,
    CONTROL_UI = 0x03,
    PROTOCOL_NONE = 0xF0
};

static bool is_callsign_letter(int letter)
{
    return (letter >= 'A' && letter <= 'Z') || (letter >= '0' && letter <= '9');
}

static bool write_address(const char *callsign, uint8_t flags, uint8_t *address)
{
    const size_t length = strcspn(callsign, "-");
    uint64_t ssid = 0;
    if (length == 0 || length > LETTERS ||
        (callsign[length] == '-' && !number_parse_whole(callsign + length + 1, &ssid)) ||
        ssid > MAX_SSID) {
        return false;
    }
    memset(address, ' ' << 1, LETTERS);
    for (size_t i = 0; i < length; i++) {
        const int letter = callsign[i] - (callsign[i] >= 'a' && callsign[i] <= 'z' ? 'a' - 'A' : 0);
        if (!is_callsign_letter(letter)) {
            return false;
        }
        address[i] = (uint8_t)(letter << 1);
    }
    address[LETTERS] = (uint8_t)(SSID_RESERVED | flags | ssid << 1);
    return true;
}

bool ax25_write_header(const char *callsign, uint8_t header[AX25_HEADER_SIZE])
{
    uint8_t made[AX25_HEADER_SIZE] = {[2 * ADDRESS_SIZE] = CONTROL_UI, PROTOCOL_NONE};
    if (!write_address("CQ", SSID_COMMAND, made) ||
        !write_address(callsign, SSID_LAST, made + ADDRESS_SIZE)) {
        return false;
    }
    memcpy(header, made, sizeof made);
    return true;
}

static bool read_address(const uint8_t *address, char callsign[AX25_CALLSIGN_SIZE])
{
    size_t length = 0;
    for (size_t i = 0; i < LETTERS; i++) {
        const int letter = address[i] >> 1;
        if ((address[i] & 1) != 0 || !(is_callsign_letter(letter) || letter == ' ')) {
            return false;
        }
        if (letter != ' ') {
            callsign[length++] = (char)letter;
        }
    }
    callsign[length] = '\0';
    const int ssid = address[LETTERS] >> 1 & MAX_SSID;
    if (ssid != 0) {
        (void)snprintf(callsign + length, AX25_CALLSIGN_SIZE - length, "-%d", ssid);
    }
    return length != 0;
}

bool ax25_read_sender(const uint8_t *bytes, size_t size, char callsign[AX25_CALLSIGN_SIZE])
{
    return size >= AX25_HEADER_SIZE && read_address(bytes, callsign) &&
           read_address(bytes + ADDRESS_SIZE, callsign);
}
