#include "radio/framing/packet.h"

/* The check's polynomial, without its leading term, has the factor x + 1: it finds any odd number
 * of errors. */
enum { NUMBER_BYTES = 3, CHECK_MASK = (1 << PACKET_CHECK_BITS) - 1, CHECK_POLYNOMIAL = 0x2F };

/* The remainder is held in the top six bits of a byte. */
static uint32_t shift_in_zeros(uint32_t remainder, int count)
{
    for (int i = 0; i < count; i++) {
        remainder = (remainder << 1 ^ (remainder >> 7) * (CHECK_POLYNOMIAL << 2)) & 0xFF;
    }
    return remainder;
}

static uint32_t payload_check(const uint8_t *packet, uint32_t size)
{
    uint8_t after_byte[256] = {0};
    for (uint32_t bit = 1; bit < 256; bit *= 2) {
        const uint32_t term = shift_in_zeros(bit, 8);
        for (uint32_t lower = 0; lower < bit; lower++) {
            after_byte[bit + lower] = (uint8_t)(term ^ after_byte[lower]);
        }
    }
    uint32_t remainder = 0;
    for (uint32_t i = AIR_PACKET_FRAMING; i < size; i++) {
        remainder = after_byte[remainder ^ packet[i]];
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
