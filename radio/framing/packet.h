/* The ten bytes that start a packet: its number, a check, and a key that all packets of one
 * transmission share, made of their size and the label. The key is whitened by the number, so that
 * any two packets differ in many of these bits and a damaged one can still be placed. */
#ifndef RADIO_FRAMING_PACKET_H
#define RADIO_FRAMING_PACKET_H

#include "radio/framing/budget.h"
#include "radio/framing/label.h"
#include "radio/framing/whitening.h"

enum {
    PACKET_NUMBER_BITS = 18,
    PACKET_CHECK_BITS = 6,
    PACKET_KEY_BITS = 56,
    PACKET_MAX_COUNT = 1 << PACKET_NUMBER_BITS,
    PACKET_NUMBER_WHITENING = 0x26B4D
};

static inline uint64_t packet_key(uint32_t packet_size, uint64_t label)
{
    return (uint64_t)(packet_size - AIR_MIN_PACKET) << LABEL_BITS | label;
}

static inline uint32_t packet_key_size(uint64_t key)
{
    return (uint32_t)(key >> LABEL_BITS) + AIR_MIN_PACKET;
}

static inline uint64_t packet_key_whitening(uint32_t number)
{
    return whitening_word(WHITEN_PACKET, number) >> (64 - PACKET_KEY_BITS);
}

/* The payload has to be in place. */
void packet_write_framing(uint8_t *packet, uint64_t key, uint32_t number);
bool packet_check_holds(const uint8_t *packet, uint32_t size);

#endif
