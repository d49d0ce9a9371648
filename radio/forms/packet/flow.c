#include "radio/forms/packet/flow.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum { MAX_UNCERTAIN_BITS = 5, FIRM_COUNT = 8, FREE_TRIES = 1 << 21, TRIES_PER_SYMBOL = 6 };

packet_search search_open(const symbol_row *row, int pitch, int64_t noisy_sample)
{
    return (packet_search){.row = row,
                           .pitch = pitch,
                           .noisy_sample = noisy_sample,
                           .tries_left = (FREE_TRIES + TRIES_PER_SYMBOL * row->count) / pitch};
}

static uint32_t *owner_of(const packet_search *search, int64_t start)
{
    return &search->owners[(start + 8 * MAX_STRIPPED) / 8];
}

void search_release(packet_search *search)
{
    free(search->packets.items);
    free(search->flows.items);
    free(search->owners);
}

static uint64_t key_mask(const packet_flow *flow)
{
    return flow->stripped == MAX_STRIPPED ? KEY_MASK >> 8 : KEY_MASK;
}

int flow_bits(const packet_flow *flow)
{
    const int lost = 8 * (int)flow->stripped;
    return FRAMING_BITS - (lost > PACKET_NUMBER_BITS ? lost : lost + PACKET_CHECK_BITS);
}

int flow_errors(const symbol_row *row, const packet_flow *flow, located_packet packet)
{
    const uint32_t number_mask =
        (PACKET_MAX_COUNT - 1U) >> maths_min(8 * flow->stripped, PACKET_NUMBER_BITS);
    return count_ones((number_at(row, packet.start, packet.is_inverted) ^ packet.number) &
                      number_mask) +
           count_ones((key_at(row, packet) ^ flow->key) & key_mask(flow));
}

double flow_error_cost(const packet_flow *flow)
{
    const double rate = (flow->errors + 0.5) / ((flow->count + 1.0) * flow_bits(flow));
    return log((1 - rate) / rate);
}

uint64_t flow_uncertain_bits(const packet_flow *flow)
{
    uint64_t bits = 0;
    for (int32_t margin = 0; margin <= 2 && margin < (int64_t)flow->count - 1; margin++) {
        for (int bit = 0; bit < LABEL_BITS && count_ones(bits) < MAX_UNCERTAIN_BITS; bit++) {
            bits |= (uint64_t)(flow->errors != 0 && abs(flow->votes[bit]) == margin) << bit;
        }
    }
    return bits;
}

uint32_t flow_open(packet_search *search, packet_flow model)
{
    model.stride = maths_clamp(model.stride != 0 ? model.stride : flow_length(&model), FRAMING_BITS,
                               INT32_MAX);
    if (search->owners == NULL) {
        search->owners =
            codec_alloc_unaligned(row_size(search->row) + 2 * MAX_STRIPPED, sizeof(uint32_t));
        search->flows.failed |= search->owners == NULL;
    }
    LIST_ADD(&search->flows, model);
    return search->flows.failed ? NO_FLOW : (uint32_t)search->flows.count - 1;
}

static void vote(packet_flow *flow, uint64_t key)
{
    for (int bit = 0; bit < PACKET_KEY_BITS; bit++) {
        const uint64_t mask = UINT64_C(1) << bit & key_mask(flow);
        flow->votes[bit] += (key & mask) != 0 ? 1 : -1;
        if (flow->votes[bit] != 0) {
            flow->key = flow->votes[bit] > 0 ? flow->key | mask : flow->key & ~mask;
        }
    }
}

void flow_drop(const packet_search *search, located_packet *packet)
{
    packet_flow *flow = &search->flows.items[packet->flow];
    flow->count--;
    flow->errors -= packet->errors;
    flow->checked -= packet->check_holds;
    *owner_of(search, packet->start) = 0;
    packet->flow = NO_FLOW;
}

bool flow_claim(packet_search *search, located_packet packet)
{
    if (packet.flow == NO_FLOW || search_owner(search, packet.start) == WITHIN_PACKET) {
        return false;
    }
    uint32_t *owner = owner_of(search, packet.start);
    packet_flow *flow = &search->flows.items[packet.flow];
    packet.errors = (uint8_t)flow_errors(search->row, flow, packet);
    if (*owner != 0) {
        located_packet *rival = &search->packets.items[*owner - 1];
        if (rival->flow == packet.flow || rival->errors <= packet.errors) {
            return false;
        }
        flow_drop(search, rival);
    }
    LIST_ADD(&search->packets, packet);
    if (search->packets.failed) {
        return false;
    }
    *owner = (uint32_t)search->packets.count;
    flow->count++;
    flow->errors += packet.errors;
    flow->checked += packet.check_holds;
    flow->is_tentative &= flow->count < FIRM_COUNT;
    const uint64_t key = key_at(search->row, packet);
    const uint32_t wrong = number_at(search->row, packet.start, packet.is_inverted) ^ packet.number;
    flow->wrong_starts[0] += wrong >> (PACKET_NUMBER_BITS - 8) != 0;
    flow->wrong_starts[1] += (wrong >> (PACKET_NUMBER_BITS - 16) & 0xFF) != 0;
    flow->wrong_ends += ((key ^ flow->key) & 0xFFFF) != 0;
    vote(flow, key);
    return true;
}

bool search_check_holds(const packet_search *search, located_packet packet, uint32_t size)
{
    const symbol_row *row = search->row;
    if (size > AIR_MAX_PACKET || packet.start + 8 * (int64_t)size > row->count) {
        return false;
    }
    uint8_t bytes[AIR_MAX_PACKET];
    for (uint32_t i = 0; i < size; i++) {
        const uint32_t owner = search_owner(search, packet.start + 8 * i);
        if (i != 0 && i + MAX_STRIPPED < size && owner != 0 && owner != WITHIN_PACKET) {
            return false;
        }
        bytes[i] =
            (uint8_t)(row_peek(row, packet.start + 8 * i) >> 56 ^ (packet.is_inverted ? 0xFF : 0));
    }
    return packet_check_holds(bytes, size);
}

/* No other packet can start within a checked one, but a damaged one may have been cut short. */
void search_check_packets(const packet_search *search, size_t first)
{
    for (size_t i = first; i < search->packets.count; i++) {
        located_packet *packet = &search->packets.items[i];
        if (packet->flow == NO_FLOW || packet->errors > 0 || packet->check_holds) {
            continue;
        }
        packet_flow *flow = &search->flows.items[packet->flow];
        const uint32_t size = packet_key_size(flow->key);
        packet->check_holds =
            8 * flow->stripped <= PACKET_NUMBER_BITS && search_check_holds(search, *packet, size);
        flow->checked += packet->check_holds;
        uint32_t *owners = owner_of(search, packet->start);
        for (uint32_t at = 1;
             packet->check_holds && !flow->is_tentative && at + MAX_STRIPPED < size; at++) {
            owners[at] = WITHIN_PACKET;
        }
    }
}
