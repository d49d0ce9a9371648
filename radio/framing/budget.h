/* How many bits a payload takes on the air. The payload is all codewords, the header's included,
 * and a packet size of 0 means a stream. */
#ifndef RADIO_FRAMING_BUDGET_H
#define RADIO_FRAMING_BUDGET_H

#include "codec/header/capacity.h"

enum {
    AIR_MIN_PACKET = 32,
    AIR_MAX_PACKET = 4096,
    AIR_PACKET_FRAMING = 10, /* bytes */
    AIR_CELL_FRAMING = 2,    /* bits */
    AIR_CELL_KINDS = 7,
    AIR_MAX_CELL = 128,
    AIR_GRADES = 8,
    AIR_VOICE_UNIT = 132,       /* positions in one symbol of the modem */
    AIR_LEAST_VOICE_UNITS = 277 /* ten seconds */
};

/* A transmission is a row of equal units: packets, the cells of a stream, or symbols of sound. */
typedef struct air_framing {
    uint32_t packet_size;
    uint32_t cell_kind; /* see air_cell_bits() */
    uint32_t grade;     /* of a stream: the worse the channel, the more cells it has at least */
    bool is_voice;      /* the three above are 0 then */
    bool has_residual;  /* in the cells of a voice transmission */
} air_framing;

uint32_t air_cell_bits(uint32_t cell_kind);
uint32_t air_unit_bits(air_framing framing);
uint32_t air_unit_payload(air_framing framing);
/* The payload of one packet of this size; 0 for a stream. */
static inline uint32_t air_packet_bits(uint32_t packet_size)
{
    return packet_size != 0 ? air_unit_payload((air_framing){.packet_size = packet_size}) : 0;
}
/* Without a top-up. */
uint64_t air_units(air_framing framing, uint64_t payload_bits);

air_framing air_choose_framing(uint64_t payload_bits, uint32_t packet_size, codec_channel worst);

/* What is sent by default, in whole bytes or packets. It never falls as the payload grows. */
uint64_t air_bits(uint64_t payload_bits, uint32_t packet_size, codec_channel worst);
/* The largest payload that takes at most `bits`; 0 where there is none. */
uint64_t air_payload(uint64_t bits, uint32_t packet_size, codec_channel worst);

#endif
