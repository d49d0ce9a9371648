/* A packet has no sync word: it shows by sharing its key with another. A place whose first bits
 * read nearly as a low number is a sighting, and sightings are paired in four ways. */
#include "radio/forms/packet/sync.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <stdlib.h>

enum {
    /* A number below the first is taken as it reads; one below the second may have an error, or in
       a sample two. */
    LOW_NUMBERS = 1 << 11,
    FIRST_BITS = 6,
    FIRST_NUMBERS = 1 << FIRST_BITS,
    HEADS = PACKET_MAX_COUNT / FIRST_NUMBERS,
    /* One pair leads to all the others, so the rarer kinds are looked for only in samples. */
    NOISY_PERIOD = 1 << 21,
    NOISY_SAMPLE = 1 << 18,
    HIGH_PERIOD = 1 << 21,
    HIGH_SAMPLE = 8 * (AIR_MAX_PACKET + 128),
    STRIPPED_PERIOD = 1 << 20,
    STRIPPED_SAMPLE = 3 * AIR_MAX_PACKET,
    STRIPPED_NUMBERS = 256,
    STRIPPED_SLOTS = 1 << 18,
    /* Wrong bits between two keys: that need nothing else, and that a third packet has to back. */
    CLOSE_KEYS = 8,
    DISTANT_KEYS = 19,
    RECENT = 8,    /* sightings of each number, and families */
    NUMBER_GAP = 4 /* between two packets of a pair, at most */
};

/* How the first bits of a place read, upright and in the next bits inverted. */
enum { READS_LOW = 1, READS_FIRST = 2, READS_NOISY = 4, INVERTED_SHIFT = 3 };

typedef struct sighting {
    uint64_t key;
    int32_t start;
    uint32_t number; /* 0 for none, else counted from 1 */
} sighting;

typedef struct recent_sightings {
    sighting of_number[FIRST_NUMBERS][RECENT];
    uint8_t next[FIRST_NUMBERS];
} recent_sightings;

typedef struct loner {
    located_packet packet;
    bool is_guess;
} loner;

typedef struct locator {
    packet_search *search;
    const symbol_row *row;
    uint8_t kinds[HEADS];
    /* By polarity. Within a long packet, noise gives more sightings than are remembered, so those
       at each bit of a byte are also kept apart. */
    recent_sightings at_any_bit[2], at_bit[2][8];
    buffer loners; /* of loner */
    uint32_t slot_mask;
    sighting slots[]; /* by key */
} locator;

static located_packet packet_of(sighting seen, bool is_inverted)
{
    return (located_packet){
        .start = seen.start, .number = seen.number - 1, .is_inverted = is_inverted};
}

static sighting sighting_of(const locator *finder, located_packet packet)
{
    return (sighting){key_at(finder->row, packet), (int32_t)packet.start, packet.number + 1};
}

static bool is_free(const locator *finder, int64_t start)
{
    return *search_owner(finder->search, start) == 0;
}

static void pair_up(const locator *finder, located_packet first, located_packet second)
{
    const located_packet seeds[] = {first, second};
    const uint64_t key = key_at(finder->row, first);
    family_found(finder->search, seeds, 2,
                 (packet_family){.key = key, .stride = stride_between(first, second, key)});
}

/* With a family that is known. */
static void match_families(const locator *finder, located_packet packet, uint64_t key)
{
    const size_t count = search_family_count(finder->search);
    for (size_t i = count > 2 * RECENT ? count - 2 * RECENT : 0; i < count; i++) {
        if (count_ones(search_family(finder->search, i)->key ^ key) <= CLOSE_KEYS) {
            packet.family = (uint32_t)i;
            family_extend(finder->search, packet);
        }
    }
}

/* With the same key, at any distance. */
static void match_exactly(locator *finder, located_packet packet, sighting seen)
{
    sighting *slot = &finder->slots[seen.key & finder->slot_mask];
    if (slot->number != 0 && slot->key == seen.key && slot->number != seen.number) {
        located_packet other = packet_of(*slot, false);
        other.is_inverted = key_at(finder->row, other) != seen.key;
        pair_up(finder, other, packet);
    }
    *slot = seen;
}

/* With the packet that would follow it, whatever its number. */
static void match_next(const locator *finder, located_packet packet, uint64_t key, bool in_frame)
{
    located_packet next = packet;
    next.start = in_frame ? place_in_next_frame(finder->row, packet.start, 1)
                          : packet.start + 8 * (int64_t)packet_key_size(key);
    if (can_start_at(finder->row, next.start)) {
        next.number = number_at(finder->row, next.start, next.is_inverted);
        if (next.number != packet.number &&
            count_ones(key_at(finder->row, next) ^ key) <= CLOSE_KEYS) {
            pair_up(finder, packet, next);
        }
    }
}

/* Two keys that are far apart count if the packets on their grid have the bits that they share.
 */
static void seek_backing(const locator *finder, located_packet a, located_packet b, int64_t stride)
{
    const uint64_t key = key_at(finder->row, a);
    const uint64_t shared = ~(key ^ key_at(finder->row, b)) & KEY_MASK;
    const int bits = count_ones(shared) + PACKET_NUMBER_BITS;
    located_packet seeds[6] = {a, b};
    size_t count = 2;
    int backing = 0;
    for (int i = -2; i <= 2; i += 1 + (i == -1)) {
        located_packet third = i < 0 ? a : b;
        third.start += i * stride;
        third.number += (uint32_t)i;
        if (!can_start_at(finder->row, third.start) || third.number >= PACKET_MAX_COUNT) {
            continue;
        }
        const int lead = bits - 2 * (count_ones((key_at(finder->row, third) ^ key) & shared) +
                                     count_ones(number_at(finder->row, third.start, a.is_inverted) ^
                                                third.number));
        if (lead > 0 && lead * lead > 8 * bits) {
            backing += lead * lead;
            seeds[count++] = third;
        }
    }
    if (backing > 28 * bits) {
        family_found(finder->search, seeds, count, (packet_family){.key = key, .stride = stride});
    }
}

/* With a packet shortly before it, despite many errors. */
static void match_recent(const locator *finder, const recent_sightings *recent,
                         located_packet packet, sighting seen)
{
    for (uint32_t gap = 1; gap <= NUMBER_GAP && gap <= packet.number; gap++) {
        const sighting *others = recent->of_number[(packet.number - gap) % FIRST_NUMBERS];
        for (size_t i = 0; i < RECENT; i++) {
            const int errors = others[i].number + gap == seen.number
                                   ? count_ones(others[i].key ^ seen.key)
                                   : INT32_MAX;
            if (errors > DISTANT_KEYS) {
                continue;
            }
            const located_packet other = packet_of(others[i], packet.is_inverted);
            const int64_t distance = packet.start - other.start;
            if (errors <= CLOSE_KEYS) {
                pair_up(finder, other, packet);
            }
            for (int64_t parts = gap; parts > 0 && is_free(finder, packet.start); parts--) {
                if (distance % parts == 0 && distance / parts >= 8 * AIR_MIN_PACKET) {
                    seek_backing(finder, other, packet, distance / parts);
                }
            }
        }
    }
}

static void match_and_remember(const locator *finder, recent_sightings *recent,
                               located_packet packet, sighting seen)
{
    match_recent(finder, recent, packet, seen);
    const uint32_t number = packet.number % FIRST_NUMBERS;
    recent->of_number[number][recent->next[number]++ % RECENT] = seen;
}

/* Among few packets with many errors, no two may have all their first bits right. */
static void match_misread(const locator *finder, located_packet packet)
{
    const uint32_t as_read = packet.number;
    for (uint32_t bit = 0; bit < FIRST_BITS && is_free(finder, packet.start); bit++) {
        packet.number = as_read ^ 1U << bit;
        match_recent(finder, &finder->at_bit[packet.is_inverted][packet.start & 7], packet,
                     sighting_of(finder, packet));
    }
}

/* With no other packet to vouch for it, one has to fill its frame, come twice, or could be a whole
 * picture. Those are kept for when all families are known. */
static void consider_alone(locator *finder, located_packet packet, uint64_t key)
{
    const symbol_row *row = finder->row;
    const uint32_t size = packet_key_size(key);
    located_packet next = packet;
    next.start += 8 * (int64_t)size;
    if (next.start > row->count ||
        (packet.number != 0 && (packet.start % 8 != 0 || packet.is_inverted))) {
        return;
    }
    const air_label label = label_unpack(key & LABEL_MASK);
    const bool is_vouched =
        next.start == row->count || (packet.number < FIRST_NUMBERS && key_at(row, next) == key) ||
        (row->frames != NULL &&
         next.start == 8 * (int64_t)frames_find(row->frames, packet.start / 8)->end);
    if (is_vouched ||
        (packet.number < FIRST_NUMBERS &&
         ratio_taken(label_header_ratio(&label, UINT32_MAX), 8 * (size - AIR_PACKET_FRAMING)) >=
             8 * (uint64_t)label.header_size)) {
        buffer_append(&finder->loners, &(loner){packet, !is_vouched}, sizeof(loner));
    }
}

typedef enum sweep_kind { SWEEP_PAIRS, SWEEP_STRAYS } sweep_kind;

static void consider(locator *finder, located_packet packet, sweep_kind sweep, bool is_as_read)
{
    const sighting seen = sighting_of(finder, packet);
    match_families(finder, packet, seen.key);
    if (sweep != SWEEP_PAIRS) {
        return;
    }
    if (is_as_read && is_free(finder, packet.start)) {
        match_exactly(finder, packet, seen);
        match_next(finder, packet, seen.key, false);
        consider_alone(finder, packet, seen.key);
    }
    if (is_free(finder, packet.start)) {
        match_and_remember(finder, &finder->at_bit[packet.is_inverted][packet.start & 7], packet,
                           seen);
    }
    if (is_free(finder, packet.start) && !finder->search->keeps_to_bytes) {
        match_and_remember(finder, &finder->at_any_bit[packet.is_inverted], packet, seen);
    }
    if (packet.number < FIRST_NUMBERS && packet.start % 8 == 0 &&
        packet.start % NOISY_PERIOD < NOISY_SAMPLE) {
        match_misread(finder, packet);
    }
}

static void sight(locator *finder, int64_t start, uint32_t kinds, sweep_kind sweep)
{
    for (int inverted = 0; inverted < 2; inverted++, kinds >>= INVERTED_SHIFT) {
        located_packet packet = {.start = start, .is_inverted = inverted != 0};
        packet.number = number_at(finder->row, start, packet.is_inverted);
        if ((kinds & READS_LOW) != 0 && is_free(finder, start)) {
            consider(finder, packet, sweep, true);
        }
        packet.number %= FIRST_NUMBERS;
        if ((kinds & (READS_FIRST | READS_NOISY)) != 0 && is_free(finder, start)) {
            consider(finder, packet, sweep, false);
        }
    }
}

static void sweep_row(locator *finder, int pitch, sweep_kind sweep)
{
    const symbol_row *row = finder->row;
    for (int64_t at = 0; at + FRAMING_BITS < row->count; at += 8) {
        const uint64_t signs = row_peek(row, at);
        const uint32_t wanted = at % NOISY_PERIOD < NOISY_SAMPLE
                                    ? 0xFF
                                    : ~(READS_NOISY * (1U + (1U << INVERTED_SHIFT)));
        for (int bit = 0; bit < 8 && signs != 0; bit += pitch) {
            const uint32_t kinds =
                finder->kinds[signs << bit >> (64 - PACKET_NUMBER_BITS + FIRST_BITS)] & wanted;
            if (kinds != 0 && is_free(finder, at + bit)) {
                sight(finder, at + bit, kinds, sweep);
            }
        }
    }
}

static void find_high_numbers(const locator *finder, int pitch)
{
    const symbol_row *row = finder->row;
    for (int64_t first = 0; first < row->count; first += HIGH_PERIOD) {
        for (int64_t at = first; at < first + HIGH_SAMPLE && can_start_at(row, at); at += pitch) {
            for (int inverted = 0; inverted < 2 && is_free(finder, at); inverted++) {
                const located_packet packet = {.start = at,
                                               .number = number_at(row, at, inverted != 0),
                                               .is_inverted = inverted != 0};
                match_next(finder, packet, key_at(row, packet), false);
                if (row->frames != NULL && at % 8 == 0) {
                    match_next(finder, packet, key_at(row, packet), true);
                }
            }
        }
    }
}

static uint64_t late_key_bits(const symbol_row *row, int64_t start)
{
    return row_peek(row, start + 8 * MAX_STRIPPED) >> (64 - (FRAMING_BITS - 8 * MAX_STRIPPED));
}

/* Without the top of its size, a packet is the longest that fits its frame or its distance. */
static void found_stripped(const locator *finder, located_packet a, located_packet b)
{
    const symbol_row *row = finder->row;
    const uint32_t errors =
        (number_at(row, a.start, false) ^ a.number) | (number_at(row, b.start, false) ^ b.number);
    uint64_t key = key_at(row, a);
    /* The check lies in the third byte, and cannot tell whether it is there. */
    const uint32_t stripped =
        key != key_at(row, b) ? MAX_STRIPPED : (errors != 0 ? MAX_STRIPPED - 1 : 0);
    if (stripped == MAX_STRIPPED) {
        const link_frame *home =
            row->frames != NULL ? frames_find(row->frames, a.start / 8 + MAX_STRIPPED) : NULL;
        const int64_t left = home != NULL ? home->end - a.start / 8 : INT32_MAX;
        const int64_t spaced = llabs(b.start - a.start) / 8 + MAX_STRIPPED;
        const int64_t room = left < spaced && 2 * left > spaced ? left : spaced;
        const int64_t size = room - ((room - (int64_t)packet_key_size(key)) & 15);
        key = packet_key((uint32_t)maths_clamp(size, AIR_MIN_PACKET, AIR_MAX_PACKET),
                         key & LABEL_MASK);
    }
    const located_packet seeds[] = {a, b};
    family_found(
        finder->search, seeds, 2,
        (packet_family){.key = key, .stripped = stripped, .stride = llabs(b.start - a.start)});
}

/* Without its number, a packet shows by how the rest of its key differs from the next one's. */
static bool find_stripped(const locator *finder, int64_t first, int64_t end)
{
    const symbol_row *row = finder->row;
    uint16_t *slots = codec_alloc(STRIPPED_SLOTS, sizeof *slots);
    uint64_t differences[STRIPPED_NUMBERS];
    for (uint32_t i = 0; i < STRIPPED_NUMBERS; i++) {
        differences[i] = (packet_key_whitening(i) ^ packet_key_whitening(i + 1)) & KEY_MASK >> 8;
    }
    for (int64_t at = first; slots != NULL && at < end && can_start_at(row, 8 * at); at++) {
        const uint64_t bits = late_key_bits(row, 8 * at);
        const bool is_open = bits != 0 && is_free(finder, 8 * at);
        for (uint32_t i = 0; i < STRIPPED_NUMBERS && is_open; i++) {
            const int64_t other = first - 1 + slots[(bits ^ differences[i]) % STRIPPED_SLOTS];
            if (other >= first && is_free(finder, 8 * other) &&
                (late_key_bits(row, 8 * other) ^ bits) == differences[i]) {
                found_stripped(finder, (located_packet){.start = 8 * other, .number = i},
                               (located_packet){.start = 8 * at, .number = i + 1});
            }
        }
        slots[bits % STRIPPED_SLOTS] = (uint16_t)(is_free(finder, 8 * at) ? at - first + 1 : 0);
    }
    free(slots);
    return slots != NULL;
}

static int compare_starts(const void *left, const void *right)
{
    const located_packet *a = left;
    const located_packet *b = right;
    return ORDER_THEN(a->family == NO_FAMILY, b->family == NO_FAMILY, ORDER(a->start, b->start));
}

static void sort_packets(buffer *packets)
{
    BUFFER_SORT(packets, located_packet, compare_starts);
    while (
        packets->size != 0 &&
        BUFFER_ITEMS(packets, located_packet)[BUFFER_COUNT(packets, located_packet) - 1].family ==
            NO_FAMILY) {
        packets->size -= sizeof(located_packet);
    }
}

bool locate_packets(packet_search *search, search_depth depth)
{
    const symbol_row *row = search->row;
    const int pitch = depth == SEARCH_BYTES ? 8 : 1;
    const uint32_t slots =
        1U << maths_min(maths_bit_length((uint64_t)(row->count / pitch / 32)), 16);
    locator *finder = codec_alloc(sizeof *finder + slots * sizeof(sighting), 1);
    if (finder == NULL) {
        return false;
    }
    window_allow_work(row->window, row->count);
    search->keeps_to_bytes = depth == SEARCH_BYTES;
    finder->search = search;
    finder->row = row;
    finder->slot_mask = slots - 1;
    for (uint32_t head = 0; head < HEADS; head++) {
        const uint32_t high = head ^ PACKET_NUMBER_WHITENING >> FIRST_BITS;
        const uint32_t kinds = (high < LOW_NUMBERS / FIRST_NUMBERS ? READS_LOW : 0) |
                               (count_ones(high) == 1 ? READS_FIRST : 0) |
                               (count_ones(high) == 2 ? READS_NOISY : 0);
        finder->kinds[head] |= (uint8_t)kinds;
        finder->kinds[HEADS - 1 - head] |= (uint8_t)(kinds << INVERTED_SHIFT);
    }
    sweep_row(finder, pitch, SWEEP_PAIRS);
    find_high_numbers(finder, depth == SEARCH_SAMPLE ? 8 : pitch);
    bool has_memory = true;
    for (int64_t at = -MAX_STRIPPED; depth == SEARCH_STRIPPED && 8 * at < row->count;
         at += STRIPPED_PERIOD) {
        has_memory &= find_stripped(finder, at, at + STRIPPED_SAMPLE);
    }
    if (search_family_count(search) != 0) {
        sweep_row(finder, pitch, SWEEP_STRAYS);
    }
    for (size_t i = 0; i < BUFFER_COUNT(&finder->loners, loner); i++) {
        const loner each = BUFFER_ITEMS(&finder->loners, loner)[i];
        if (is_free(finder, each.packet.start)) {
            family_of_one(search, each.packet, each.is_guess);
        }
    }
    has_memory &= !finder->loners.failed;
    buffer_release(&finder->loners);
    sort_packets(&search->packets);
    free(finder);
    return has_memory && !search->packets.failed && !search->families.failed;
}
