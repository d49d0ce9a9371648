/* Flows whose packets all have errors, or lack their start. */
#include "radio/forms/packet/flow.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>
#include <string.h>

enum {
    DISTANT_KEYS = 19,  /* wrong bits between two keys that other packets have to back */
    FURTHEST_KEYS = 21, /* the same, on a closer look */
    NUMBER_GAP = 4,     /* between the two of a pair, at most */
    LONGEST_STRIDE = 8 * (AIR_MAX_PACKET + 128), /* in symbols; a pair is no further apart */
    MAX_PARTNERS = 32,
    TRIED_NUMBERS = 8, /* outside the samples, one high number in so many starts a pair */
    STRIPPED_PERIOD = 1 << 20,
    STRIPPED_SAMPLE = 3 * AIR_MAX_PACKET,
    STRIPPED_NUMBERS = 256,
    STRIPPED_SLOTS = 1 << 18
};

/* Keys that are far apart count if the packets on their grid have the bits that they share. Adds
 * those to the two seeds, and returns how many there are then; 0 if they are too weak. */
static size_t seek_backing(const symbol_row *row, located_packet seeds[6], int64_t stride)
{
    static const int steps[] = {-2, -1, 1, 2};
    const uint64_t key = key_at(row, seeds[0]);
    const uint64_t shared = ~(key ^ key_at(row, seeds[1])) & KEY_MASK;
    const int bits = count_ones(shared) + PACKET_NUMBER_BITS;
    size_t count = 2;
    int backing = 0;
    for (size_t i = 0; i < sizeof steps / sizeof *steps; i++) {
        located_packet third = seeds[steps[i] > 0];
        third.start += steps[i] * stride;
        third.number += (uint32_t)steps[i];
        if (!can_start_at(row, third.start) || third.number >= PACKET_MAX_COUNT) {
            continue;
        }
        const int errors =
            count_ones((key_at(row, third) ^ key) & shared) +
            count_ones(number_at(row, third.start, third.is_inverted) ^ third.number);
        const int lead = bits - 2 * errors;
        if (lead > 0 && lead * lead > 8 * bits) {
            backing += lead * lead;
            seeds[count++] = third;
        }
    }
    return backing > 28 * bits ? count : 0;
}

/* The one judge of pairs. `errors` is the distance of their keys. */
static void try_pair(packet_search *search, located_packet a, located_packet b, int errors)
{
    located_packet seeds[6] = {a, b};
    packet_flow model = {.key = key_at(search->row, a)};
    if (search->tries_left <= 0) {
        return;
    }
    if (errors <= CLOSE_KEYS) {
        model.stride = stride_between(a, b, model.key);
        follow_seeds(search, seeds, 2, model);
    }
    const int64_t distance = b.start - a.start;
    for (int64_t parts = (int64_t)b.number - a.number;
         parts > 0 && parts <= NUMBER_GAP && search_is_free(search, b.start); parts--) {
        model.stride = distance / parts;
        const bool is_grid = distance % parts == 0 && model.stride >= 8 * AIR_MIN_PACKET;
        const size_t count = is_grid ? seek_backing(search->row, seeds, model.stride) : 0;
        if (count != 0) {
            follow_seeds(search, seeds, count, model);
        }
    }
}

/* With the packet that would follow it, whatever the numbers. */
static void pair_with_next(packet_search *search, located_packet packet, uint64_t key,
                           int64_t start)
{
    if (can_start_at(search->row, start)) {
        const located_packet next = packet_at(search->row, start, packet.is_inverted);
        const int errors = count_ones(key_at(search->row, next) ^ key);
        if (errors <= CLOSE_KEYS && next.number != packet.number) {
            try_pair(search, packet, next, errors);
        }
    }
}

/* A candidate, counted from 1. Its start is here too, since most are too far back to be looked at.
 */
typedef struct chain_link {
    uint32_t item;
    int32_t start;
} chain_link;

/* The candidates so far, chained by polarity and number. One chain has those that read without an
 * error. Far more have one of the first numbers, so these have a chain for each bit of a byte. */
typedef struct candidate_index {
    const candidate *items;
    chain_link as_read[2][LOW_NUMBERS], at_bit[2][8][FIRST_NUMBERS];
    chain_link earlier[][2]; /* in each kind of chain */
} candidate_index;

/* The slower trials are for packets that start at a byte, within a sample of the row. */
static bool gets_a_closer_look(const packet_search *search, located_packet packet)
{
    return packet.start % 8 == 0 && is_in_sample(search->row, packet.start, search->noisy_sample);
}

/* With a packet shortly before it, despite many errors. */
static void pair_with_earlier(packet_search *search, const candidate_index *index,
                              located_packet packet, uint64_t key, bool at_same_bit)
{
    const chain_link *chains = at_same_bit ? index->at_bit[packet.is_inverted][packet.start % 8]
                                           : index->as_read[packet.is_inverted];
    const int most_errors = gets_a_closer_look(search, packet) ? FURTHEST_KEYS : DISTANT_KEYS;
    for (uint32_t gap = 1; gap <= NUMBER_GAP && gap <= packet.number; gap++) {
        chain_link next = chains[packet.number - gap];
        for (int i = 0;
             next.item != 0 && packet.start - next.start <= LONGEST_STRIDE && i < MAX_PARTNERS;
             i++) {
            const candidate *other = &index->items[next.item - 1];
            const int errors = count_ones(other->key ^ key);
            if (errors <= most_errors && search_is_free(search, packet.start)) {
                try_pair(search, packet_of(other), packet, errors);
            }
            next = index->earlier[next.item - 1][at_same_bit];
        }
    }
}

static void add_to_chain(chain_link *chain, chain_link *earlier, chain_link added)
{
    *earlier = *chain;
    *chain = added;
}

static void pair_candidate(packet_search *search, candidate_index *index, uint32_t number)
{
    const candidate *item = &index->items[number];
    const chain_link own = {number + 1, item->start};
    located_packet packet = packet_of(item);
    if (item->corrected == 0) {
        pair_with_next(search, packet, item->key,
                       packet.start + 8 * (int64_t)packet_key_size(item->key));
        pair_with_earlier(search, index, packet, item->key, false);
        add_to_chain(&index->as_read[item->is_inverted][item->number], &index->earlier[number][0],
                     own);
    }
    if (item->number >= FIRST_NUMBERS) {
        return;
    }
    pair_with_earlier(search, index, packet, item->key, true);
    /* Among few packets with many errors, no two may have all their low bits right. */
    for (uint32_t bit = 0; bit < FIRST_NUMBER_BITS && gets_a_closer_look(search, packet); bit++) {
        packet.number = item->number ^ 1U << bit;
        pair_with_earlier(search, index, packet, key_at(search->row, packet), true);
    }
    add_to_chain(&index->at_bit[item->is_inverted][item->start % 8][item->number],
                 &index->earlier[number][1], own);
}

static void pair_any_number(packet_search *search, int64_t start, bool is_inverted)
{
    const symbol_row *row = search->row;
    if (!search_is_free(search, start)) {
        return;
    }
    const located_packet packet = packet_at(row, start, is_inverted);
    const uint64_t key = key_at(row, packet);
    pair_with_next(search, packet, key, start + 8 * (int64_t)packet_key_size(key));
    if (row->frames != NULL && start % 8 == 0) {
        pair_with_next(search, packet, key, place_in_next_frame(row, start, 1));
    }
}

/* Packets with high numbers are no candidates, so every place of a sample is tried. At its longest,
 * it holds the start of a packet of any size. */
static void pair_in_samples(packet_search *search)
{
    for (int64_t at = 0; can_start_at(search->row, at);) {
        if (!is_in_sample(search->row, at, search->noisy_sample / 7)) {
            at += 64 - at % 8;
            continue;
        }
        pair_any_number(search, at, false);
        pair_any_number(search, at, true);
        at += search->pitch;
    }
}

void pairs_of_near_keys(packet_search *search, const candidate_list *candidates)
{
    const uint32_t count = (uint32_t)candidates->count;
    SCOPED candidate_index *index =
        codec_resize(NULL, sizeof *index + count * sizeof *index->earlier, 1);
    if (index == NULL) {
        search->flows.failed = true;
        return;
    }
    memset(index, 0, sizeof *index);
    index->items = candidates->items;
    for (uint32_t i = 0; i < count; i++) {
        if (index->items[i].number < LOW_NUMBERS && search_is_free(search, index->items[i].start)) {
            pair_candidate(search, index, i);
        }
    }
    pair_in_samples(search);
}

static uint64_t late_key_bits(const symbol_row *row, int64_t start)
{
    return row_peek(row, start + 8 * MAX_STRIPPED) >> (64 - (FRAMING_BITS - 8 * MAX_STRIPPED));
}

static void follow_stripped(packet_search *search, located_packet a, located_packet b)
{
    const symbol_row *row = search->row;
    const bool has_numbers =
        number_at(row, a.start, false) == a.number && number_at(row, b.start, false) == b.number;
    packet_flow model = {.key = key_at(row, a), .stride = llabs(b.start - a.start)};
    if (model.key == key_at(row, b)) {
        /* The check lies in the third byte, and cannot tell whether it is there. */
        model.stripped = has_numbers ? 0 : MAX_STRIPPED - 1;
    } else {
        /* Without the top of its size, a packet is the longest that fits its frame or its distance.
         */
        const int64_t in_frame = room_in_frame(row, a.start) / 8;
        const int64_t spaced = model.stride / 8 + MAX_STRIPPED;
        const int64_t room = in_frame < spaced && 2 * in_frame > spaced ? in_frame : spaced;
        const int64_t size = room - ((room - (int64_t)packet_key_size(model.key)) & 15);
        model.stripped = MAX_STRIPPED;
        model.key = packet_key((uint32_t)maths_clamp(size, AIR_MIN_PACKET, AIR_MAX_PACKET),
                               model.key & LABEL_MASK);
    }
    follow_seeds(search, (located_packet[]){a, b}, 2, model);
}

/* Without its number, a packet shows by how the rest of its key differs from the next one's. The
 * slots hold the bytes of the sample, counted from 1, by those bits. */
static void pair_stripped(packet_search *search, int64_t first, uint16_t *slots)
{
    const symbol_row *row = search->row;
    uint64_t differences[STRIPPED_NUMBERS];
    for (uint32_t i = 0; i < STRIPPED_NUMBERS; i++) {
        differences[i] = (packet_key_whitening(i) ^ packet_key_whitening(i + 1)) & KEY_MASK >> 8;
    }
    for (int64_t at = first; at < first + STRIPPED_SAMPLE && can_start_at(row, 8 * at); at++) {
        const uint64_t bits = late_key_bits(row, 8 * at);
        if (bits == 0 || !search_is_free(search, 8 * at)) {
            continue;
        }
        for (uint32_t i = 0; i < STRIPPED_NUMBERS; i++) {
            const int64_t other = first - 1 + slots[(bits ^ differences[i]) % STRIPPED_SLOTS];
            if (other >= first && other < at &&
                (late_key_bits(row, 8 * other) ^ bits) == differences[i] &&
                search_is_free(search, 8 * other) && search->tries_left > 0) {
                follow_stripped(search, (located_packet){.start = 8 * other, .number = i},
                                (located_packet){.start = 8 * at, .number = i + 1});
            }
        }
        slots[bits % STRIPPED_SLOTS] = (uint16_t)(at - first + 1);
    }
}

static bool has_stripped_flow(const packet_search *search)
{
    for (size_t i = 0; i < search->flows.count; i++) {
        if (search->flows.items[i].stripped != 0 && search->flows.items[i].count > 2) {
            return true;
        }
    }
    return false;
}

void pairs_in_bytes(packet_search *search)
{
    for (int64_t at = 0; can_start_at(search->row, at); at += 8) {
        if (number_at(search->row, at, false) % TRIED_NUMBERS == 0) {
            pair_any_number(search, at, false);
        }
    }
    SCOPED uint16_t *slots = codec_resize(NULL, STRIPPED_SLOTS, sizeof *slots);
    search->flows.failed |= slots == NULL;
    /* This search is slow, so it covers all bytes only once the link has shown that it strips. */
    for (int64_t first = -MAX_STRIPPED; 8 * first < search->row->count && slots != NULL;
         first += has_stripped_flow(search) ? STRIPPED_SAMPLE : STRIPPED_PERIOD) {
        pair_stripped(search, first, memset(slots, 0, STRIPPED_SLOTS * sizeof *slots));
    }
}
