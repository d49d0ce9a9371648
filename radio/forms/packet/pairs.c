#include "radio/forms/packet/pairs.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/packet/follow.h"

#include <stdlib.h>

enum {
    DISTANT_KEYS = 19, /* wrong bits between two keys that other packets have to back */
    NUMBER_GAP = 4,    /* between the two of a pair, at most */
    /* In symbols: from one packet to the next at most, and how far apart a pair may be after a
       slip. */
    LONGEST_STRIDE = 8 * (AIR_MAX_PACKET + 128),
    SLIPPED_REACH = 12000,
    MAX_PARTNERS = 32,
    ANY_BIT = 8,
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

/* The candidates so far, chained by polarity and number: those that start at each bit of a byte,
 * and all together. Each link is an index, counted from 1. */
typedef struct candidate_index {
    const candidate *items;
    uint32_t latest[2][LOW_NUMBERS][ANY_BIT + 1];
    uint32_t earlier[][2]; /* at the same bit, and at any */
} candidate_index;

/* With a packet shortly before it, despite many errors. */
static void pair_with_earlier(packet_search *search, const candidate_index *index,
                              located_packet packet, bool at_any_bit)
{
    const uint64_t key = key_at(search->row, packet);
    for (uint32_t gap = 1; gap <= NUMBER_GAP && gap <= packet.number; gap++) {
        const int64_t reach = at_any_bit ? SLIPPED_REACH : gap * LONGEST_STRIDE;
        uint32_t link = index->latest[packet.is_inverted][packet.number - gap]
                                     [at_any_bit ? ANY_BIT : packet.start % 8];
        for (int i = 0;
             link != 0 && i < MAX_PARTNERS && packet.start - index->items[link - 1].start <= reach;
             i++) {
            const candidate *other = &index->items[link - 1];
            const int errors = count_ones(other->key ^ key);
            const bool is_new = !at_any_bit || (packet.start - other->start) % 8 != 0;
            if (errors <= DISTANT_KEYS && is_new && search_is_free(search, packet.start)) {
                try_pair(search, packet_of(other), packet, errors);
            }
            link = index->earlier[link - 1][at_any_bit];
        }
    }
}

static void pair_candidate(packet_search *search, candidate_index *index, uint32_t number)
{
    const candidate *item = &index->items[number];
    located_packet packet = packet_of(item);
    if (item->is_as_read) {
        pair_with_next(search, packet, item->key,
                       packet.start + 8 * (int64_t)packet_key_size(item->key));
    }
    pair_with_earlier(search, index, packet, false);
    if (search->pitch == 1) {
        pair_with_earlier(search, index, packet, true);
    }
    /* Among few packets with many errors, no two may have all their low bits right. */
    const bool may_be_misread = item->number < FIRST_NUMBERS && packet.start % 8 == 0 &&
                                is_in_sample(packet.start, NOISY_SAMPLE);
    for (uint32_t bit = 0; bit < FIRST_NUMBER_BITS && may_be_misread; bit++) {
        packet.number = item->number ^ 1U << bit;
        pair_with_earlier(search, index, packet, false);
    }
    uint32_t *latest = index->latest[item->is_inverted][item->number];
    index->earlier[number][0] = latest[packet.start % 8];
    index->earlier[number][1] = latest[ANY_BIT];
    latest[packet.start % 8] = latest[ANY_BIT] = number + 1;
}

/* Packets with high numbers are no candidates, so every place of a sample is tried. */
static void pair_any_numbers(packet_search *search)
{
    const symbol_row *row = search->row;
    for (int64_t at = 0; can_start_at(row, at);
         at += is_in_sample(at, LONGEST_STRIDE) ? search->pitch : 1024) {
        for (int inverted = 0; inverted < 2 && search_is_free(search, at); inverted++) {
            const located_packet packet = packet_at(row, at, inverted != 0);
            const uint64_t key = key_at(row, packet);
            pair_with_next(search, packet, key, at + 8 * (int64_t)packet_key_size(key));
            if (row->frames != NULL && at % 8 == 0) {
                pair_with_next(search, packet, key, place_in_next_frame(row, at, 1));
            }
        }
    }
}

bool pairs_of_near_keys(packet_search *search, const buffer *candidates)
{
    const uint32_t count = (uint32_t)BUFFER_COUNT(candidates, candidate);
    candidate_index *index = codec_alloc(sizeof *index + count * sizeof *index->earlier, 1);
    if (index == NULL) {
        return false;
    }
    index->items = BUFFER_ITEMS(candidates, candidate);
    for (uint32_t i = 0; i < count; i++) {
        if (index->items[i].number < LOW_NUMBERS && search_is_free(search, index->items[i].start)) {
            pair_candidate(search, index, i);
        }
    }
    free(index);
    pair_any_numbers(search);
    return true;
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

bool pairs_without_numbers(packet_search *search)
{
    for (int64_t first = -MAX_STRIPPED; 8 * first < search->row->count; first += STRIPPED_PERIOD) {
        uint16_t *slots = codec_alloc(STRIPPED_SLOTS, sizeof *slots);
        if (slots == NULL) {
            return false;
        }
        pair_stripped(search, first, slots);
        free(slots);
    }
    return true;
}
