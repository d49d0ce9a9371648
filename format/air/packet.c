#include "format/air/packet.h"

/* The check's polynomial, without its leading term, has the factor x + 1: it finds any odd number
 * of errors. */
enum { NUMBER_BYTES = 3, CHECK_MASK = (1 << PACKET_CHECK_BITS) - 1, CHECK_POLYNOMIAL = 0x2F };

static uint32_t payload_check(const uint8_t *packet, uint32_t size)
{
    uint32_t remainder = 0; /* in the top six bits of a byte */
    for (uint32_t i = AIR_PACKET_FRAMING; i < size; i++) {
        remainder ^= packet[i];
        for (int bit = 0; bit < 8; bit++) {
            remainder = (remainder << 1 ^ (remainder >> 7) * (CHECK_POLYNOMIAL << 2)) & 0xFF;
        }
    }
    return remainder >> 2;
}

void packet_write_framing(uint8_t *packet, uint64_t key, uint32_t number)
{
    const uint32_t check = payload_check(packet, packet_key_size(key));
    store_number(packet, (number ^ PACKET_NUMBER_WHITENING) << PACKET_CHECK_BITS | check,
                 NUMBER_BYTES);
    store_number(packet + NUMBER_BYTES, key ^ packet_key_whitening(number),
                 AIR_PACKET_FRAMING - NUMBER_BYTES);
}

bool packet_check_holds(const uint8_t *packet, uint32_t size)
{
    return (packet[NUMBER_BYTES - 1] & CHECK_MASK) == payload_check(packet, size);
}
