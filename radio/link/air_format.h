/* The ways in which a capture holds what was on the air. */
#ifndef RADIO_LINK_AIR_FORMAT_H
#define RADIO_LINK_AIR_FORMAT_H

typedef enum air_format {
    AIR_ANY,
    AIR_BITS,
    AIR_UNPACKED,
    AIR_INT8,
    AIR_INT16,
    AIR_FLOAT32,
    AIR_FLOAT64,
    AIR_PACKETS,
    AIR_KISS,
    AIR_HEX,
    AIR_BASE64,
    AIR_WAV,
    AIR_FORMATS
} air_format;

#endif
