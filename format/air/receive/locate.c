/* A packet has no sync word: it shows by sharing its key with another. From those that do, the
 * search spreads to the places beside them, where it can allow for wrong bits. */
#include "format/air/receive/locate.h"

#include "codec/base/memory.h"
#include "format/air/packet.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Packets with lower numbers are matched up over any distance, the others only side by side. */
    LOW_NUMBERS = 1 << 11,
    /* One pair leads to all the others, so those are looked for only in a part of the bytes. */
    SAMPLING_PERIOD = 1 << 17,
    SAMPLED_BYTES = 2 * AIR_MAX_PACKET,
    LONE_NUMBERS = 64,
    /* Wrong bits in a packet's number and key: anywhere, and where it is next in sequence. */
    MAX_ERRORS = 10,
    MAX_ERRORS_IN_SEQUENCE = 13,
    MAX_STEPS = 16,
    NEAR_NUMBERS = 16,
    FAR_NUMBERS = 256,
    VOTING_ROUNDS = 3
};

enum { FREE, TAKEN };

typedef struct locator {
    const frame_list *list;
    const uint8_t *bytes;
    uint8_t *use; /* of each byte */
    buffer *found;
} locator;

static size_t found_count(const locator *search)
{
    return search->found->size / sizeof(located_packet);
}

static located_packet *found_at(const locator *search, size_t index)
{
    return (located_packet *)(void *)search->found->bytes + index;
}

static int differing_bits(uint64_t a, uint64_t b)
{
    return __builtin_popcountll(a ^ b);
}

static size_t bytes_left(const locator *search, const located_packet *packet)
{
    return frames_at(search->list, packet->frame)->end - packet->start;
}

static bool is_whole(const locator *search, const located_packet *packet)
{
    const uint32_t size = packet_key_size(packet->key);
    return size <= AIR_MAX_PACKET && size <= bytes_left(search, packet);
}

static bool is_clean(const locator *search, const located_packet *packet)
{
    return is_whole(search, packet) &&
           packet_check_holds(search->bytes + packet->start, packet_key_size(packet->key));
}

static inline void read_framing(const locator *search, located_packet *packet)
{
    packet->number = packet_read_number(search->bytes + packet->start);
    packet->key = packet_read_key(search->bytes + packet->start, packet->number);
}

static void claim(const locator *search, const located_packet *packet)
{
    search->use[packet->start] = TAKEN;
    buffer_append(search->found, packet, sizeof *packet);
}

/* Moves to where the next packet (or the one before) would start: a packet's length away, or as far
 * from the end of the next frame that is long enough. */
static inline bool step_aside(const locator *search, located_packet *place, int direction)
{
    const frame_list *list = search->list;
    if (list->format == AIR_PACKETS) {
        const int64_t start = place->start + direction * (int64_t)packet_key_size(place->key);
        place->start = (uint32_t)start;
        return start >= 0 && (size_t)start + AIR_PACKET_FRAMING < list->bytes.size;
    }
    const size_t left = bytes_left(search, place);
    for (int skipped = 0; skipped < MAX_STEPS; skipped++) {
        place->frame += (uint32_t)direction;
        if (place->frame >= frames_count(list)) {
            return false;
        }
        const frame *next = frames_at(list, place->frame);
        if (next->end - next->start >= left) {
            place->start = (uint32_t)(next->end - left);
            return true;
        }
    }
    return false;
}

static int errors_as(const locator *search, const located_packet *place, uint32_t number)
{
    const uint8_t *bytes = search->bytes + place->start;
    return differing_bits(number, packet_read_number(bytes)) +
           differing_bits(place->key, packet_read_key(bytes, number));
}

/* Whether a packet with the key of `place` lies there, which then gets its number. It comes with
 * that of a neighbour. */
static bool recognise(const locator *search, located_packet *place, bool is_adjacent)
{
    const uint32_t neighbour = place->number;
    const uint32_t as_read = packet_read_number(search->bytes + place->start);
    const uint32_t range = is_adjacent ? FAR_NUMBERS : NEAR_NUMBERS;
    int fewest = errors_as(search, place, as_read);
    place->number = as_read;
    for (uint32_t i = 0; fewest > 1 && i <= PACKET_NUMBER_BITS + 2 * range; i++) {
        const uint32_t number =
            i < PACKET_NUMBER_BITS ? as_read ^ 1U << i : neighbour - range + i - PACKET_NUMBER_BITS;
        const int errors = number < PACKET_MAX_COUNT ? errors_as(search, place, number) : fewest;
        if (errors < fewest) {
            fewest = errors;
            place->number = number;
        }
    }
    const bool is_in_sequence = place->number == neighbour + 1 || place->number + 1 == neighbour;
    return fewest <= (is_in_sequence ? MAX_ERRORS_IN_SEQUENCE : MAX_ERRORS);
}

static void claim_neighbour(const locator *search, located_packet place, int direction)
{
    for (int step = 0; step < MAX_STEPS && step_aside(search, &place, direction); step++) {
        located_packet other = place;
        if (search->use[place.start] != FREE) {
            read_framing(search, &other);
            if (other.key == place.key) {
                return;
            }
        } else if (recognise(search, &other, step == 0)) {
            claim(search, &other);
            return;
        }
    }
}

/* Gives the packets from `first` on the key that most of them have, bit by bit. */
static bool vote(const locator *search, size_t first)
{
    const uint64_t before = found_at(search, first)->key;
    int64_t against[PACKET_KEY_BITS] = {0};
    for (size_t i = first; i < found_count(search); i++) {
        const located_packet *packet = found_at(search, i);
        const uint64_t key = packet_read_key(search->bytes + packet->start, packet->number);
        for (int bit = 0; bit < PACKET_KEY_BITS; bit++) {
            against[bit] += 2 * (int64_t)((key ^ before) >> bit & 1) - 1;
        }
    }
    uint64_t after = before;
    for (int bit = 0; bit < PACKET_KEY_BITS; bit++) {
        after ^= (uint64_t)(against[bit] > 0) << bit;
    }
    for (size_t i = first; i < found_count(search); i++) {
        found_at(search, i)->key = after;
    }
    return after != before;
}

/* Adds to the packets from `first` on, which share a key, all that can be reached from them. */
static void spread(const locator *search, size_t first)
{
    bool key_changed = first < found_count(search);
    for (int round = 0; key_changed && round < VOTING_ROUNDS; round++) {
        for (size_t i = first; i < found_count(search); i++) {
            claim_neighbour(search, *found_at(search, i), 1);
            claim_neighbour(search, *found_at(search, i), -1);
        }
        key_changed = vote(search, first);
    }
}

/* No other packet can start within a clean one, but a damaged one may have been cut short. */
static void settle(const locator *search, size_t first)
{
    for (size_t i = first; i < found_count(search); i++) {
        located_packet *packet = found_at(search, i);
        packet->is_clean = is_clean(search, packet);
        memset(search->use + packet->start, TAKEN,
               packet->is_clean ? packet_key_size(packet->key) : AIR_PACKET_FRAMING);
    }
}

static void spread_from_pair(const locator *search, const located_packet *seed)
{
    located_packet other = *seed;
    if (!is_whole(search, seed) || !step_aside(search, &other, 1)) {
        return;
    }
    read_framing(search, &other);
    if (other.number == seed->number || differing_bits(other.key, seed->key) > MAX_ERRORS ||
        search->use[other.start] != FREE) {
        return;
    }
    const size_t first = found_count(search);
    claim(search, seed);
    spread(search, first);
    /* Noise comes this close now and then, but not a third time. */
    if (found_count(search) - first > 2 || other.key == seed->key) {
        settle(search, first);
        return;
    }
    for (size_t i = first; i < found_count(search); i++) {
        search->use[found_at(search, i)->start] = FREE;
    }
    search->found->size = first * sizeof *seed;
}

static void spread_from_pairs(const locator *search)
{
    for (uint32_t index = 0; index < frames_count(search->list); index++) {
        const frame *each = frames_at(search->list, index);
        located_packet seed = {.frame = index, .start = (uint32_t)each->start};
        for (; seed.start + AIR_MIN_PACKET <= each->end; seed.start++) {
            if ((seed.start % SAMPLING_PERIOD < SAMPLED_BYTES ||
                 packet_read_number(search->bytes + seed.start) < LOW_NUMBERS) &&
                search->use[seed.start] == FREE) {
                read_framing(search, &seed);
                spread_from_pair(search, &seed);
            }
        }
    }
}

static int compare_keys(const void *left, const void *right)
{
    const located_packet *a = left;
    const located_packet *b = right;
    if (a->key != b->key) {
        return a->key < b->key ? -1 : 1;
    }
    return (a->start > b->start) - (a->start < b->start);
}

static int compare_starts(const void *left, const void *right)
{
    const located_packet *a = left;
    const located_packet *b = right;
    return (a->start > b->start) - (a->start < b->start);
}

static void sort_packets(buffer *packets, int (*compare)(const void *, const void *))
{
    if (packets->size != 0) {
        qsort(packets->bytes, packets->size / sizeof(located_packet), sizeof(located_packet),
              compare);
    }
}

/* Every place that reads as a packet with a low number, sorted by key. */
static void collect_sightings(const locator *search, buffer *sightings)
{
    const size_t most = (search->list->bytes.size / 8 + 1) * sizeof(located_packet);
    for (uint32_t index = 0; index < frames_count(search->list); index++) {
        const frame *each = frames_at(search->list, index);
        located_packet seen = {.frame = index, .start = (uint32_t)each->start};
        for (; seen.start + AIR_PACKET_FRAMING < each->end && sightings->size < most;
             seen.start++) {
            if (packet_read_number(search->bytes + seen.start) < LOW_NUMBERS) {
                read_framing(search, &seen);
                buffer_append(sightings, &seen, sizeof seen);
            }
        }
    }
    sort_packets(sightings, compare_keys);
}

/* Sightings that share a key. */
typedef struct sighting_group {
    located_packet *members;
    size_t count;
} sighting_group;

static bool has_two_numbers(sighting_group group)
{
    for (size_t i = 1; i < group.count; i++) {
        if (group.members[i].number != group.members[0].number) {
            return packet_key_size(group.members[0].key) <= AIR_MAX_PACKET;
        }
    }
    return false;
}

/* Clean packets are set aside first, so that no other key can take them for damaged ones. */
static void reserve_clean(const locator *search, sighting_group group)
{
    if (!has_two_numbers(group)) {
        return;
    }
    size_t clean = 0;
    for (size_t i = 0; i < group.count; i++) {
        clean += is_clean(search, &group.members[i]);
    }
    for (size_t i = 0; clean >= 2 && 2 * clean >= group.count && i < group.count; i++) {
        group.members[i].is_clean = true;
        search->use[group.members[i].start] = TAKEN;
    }
}

static void claim_members(const locator *search, sighting_group group)
{
    const size_t first = found_count(search);
    for (size_t i = 0; i < group.count; i++) {
        if (group.members[i].is_clean || search->use[group.members[i].start] == FREE) {
            claim(search, &group.members[i]);
        }
    }
    spread(search, first);
    settle(search, first);
}

static void claim_reserved(const locator *search, sighting_group group)
{
    if (group.members[0].is_clean) {
        claim_members(search, group);
    }
}

static void claim_damaged(const locator *search, sighting_group group)
{
    if (!group.members[0].is_clean && has_two_numbers(group)) {
        claim_members(search, group);
    }
}

/* With no other packet to vouch for it, one has to fill its frame or could be a whole picture. */
static bool can_stand_alone(const locator *search, const located_packet *packet)
{
    const uint32_t size = packet_key_size(packet->key);
    if (bytes_left(search, packet) == size) {
        return true;
    }
    const air_label label = label_unpack(packet->key & LABEL_MASK);
    const air_ratio header = label_header_ratio(&label, UINT32_MAX);
    return packet->number < LONE_NUMBERS &&
           ratio_taken(header, 8 * (size - AIR_PACKET_FRAMING)) >= 8 * (uint64_t)label.header_size;
}

static void claim_lone(const locator *search, sighting_group group)
{
    for (size_t i = 0; i < group.count; i++) {
        const located_packet *packet = &group.members[i];
        if (search->use[packet->start] == FREE && can_stand_alone(search, packet) &&
            is_clean(search, packet)) {
            const size_t first = found_count(search);
            claim(search, packet);
            settle(search, first);
        }
    }
}

static void for_each_group(const locator *search, const buffer *sightings,
                           void (*action)(const locator *search, sighting_group group))
{
    located_packet *all = (located_packet *)(void *)sightings->bytes;
    const size_t count = sightings->size / sizeof *all;
    for (size_t first = 0, end = 0; first < count; first = end) {
        while (end < count && all[end].key == all[first].key) {
            end++;
        }
        action(search, (sighting_group){all + first, end - first});
    }
}

bool locate_packets(const frame_list *list, buffer *found)
{
    const locator search = {list, list->bytes.bytes, codec_alloc(list->bytes.size, 1), found};
    buffer sightings = {0};
    if (search.use == NULL) {
        return false;
    }
    collect_sightings(&search, &sightings);
    for_each_group(&search, &sightings, reserve_clean);
    for_each_group(&search, &sightings, claim_reserved);
    spread_from_pairs(&search);
    for_each_group(&search, &sightings, claim_damaged);
    for_each_group(&search, &sightings, claim_lone);
    sort_packets(found, compare_starts);
    const bool succeeded = !sightings.failed && !found->failed;
    buffer_release(&sightings);
    free(search.use);
    return succeeded;
}
