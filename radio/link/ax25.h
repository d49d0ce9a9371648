/* The headers of AX.25, the framing of amateur packet radio. */
#ifndef RADIO_LINK_AX25_H
#define RADIO_LINK_AX25_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { AX25_HEADER_SIZE = 16, AX25_CALLSIGN_SIZE = 10 };

/* Of a UI frame from this station, such as "N0CALL-11", to CQ. False for a bad call sign. */
bool ax25_write_header(const char *callsign, uint8_t header[AX25_HEADER_SIZE]);
/* The sender of a frame that starts with an AX.25 header. False for any other bytes. */
bool ax25_read_sender(const uint8_t *bytes, size_t size, char callsign[AX25_CALLSIGN_SIZE]);

#endif
