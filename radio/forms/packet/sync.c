/* Finds the packets in a row, whatever their size and whatever lies between them.
 *
 * What is certain goes first: packets whose keys are equal, and checked ones that stand alone. Only
 * the places that those leave are tried with errors. A flight has so many pictures that some keys
 * lie a few bits apart, so two keys are one only where the link's errors explain the difference. */

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/packet/flow.h"

#include <stdlib.h>

enum {
    NEIGHBOURS = 6, /* packets to either side, whose flows a stray may belong to */
    SIMILAR_KEYS = 12
};

/* In nats: errors that are less likely than this are no likelier than another picture's key. */
#define COST_OF_NEW_KEY 24.0

/* Two packets that one wrong bit has given each other's numbers also have equal keys, so such a
 * pair opens no flow here. */
static void join_equal(packet_search *search, const candidate *first, const candidate *other)
{
    located_packet earlier = packet_of(first);
    located_packet later = packet_of(other);
    const uint32_t owner = search_owner(search, earlier.start);
    if (owner != 0) {
        later.flow = search->packets.items[owner - 1].flow;
    } else if (count_ones(earlier.number ^ later.number) > 1 &&
               packet_key_size(first->key) <= AIR_MAX_PACKET) {
        earlier.flow = later.flow = flow_open(search, (packet_flow){.key = first->key});
        (void)flow_claim(search, earlier);
    } else {
        return;
    }
    (void)flow_claim(search, later);
}

/* A hash table holds the first candidate with each key, counted from 1. */
static void join_equal_keys(packet_search *search, const candidate_list *candidates)
{
    const size_t count = candidates->count;
    const uint32_t bits = maths_bit_length(2 * count + 1);
    const size_t mask = ((size_t)1 << bits) - 1;
    SCOPED uint32_t *slots = codec_alloc_unaligned(mask + 1, sizeof *slots);
    search->flows.failed |= slots == NULL;
    for (size_t i = 0; i < count && slots != NULL; i++) {
        const candidate *item = &candidates->items[i];
        size_t slot = (size_t)(item->key * RANDOM_INCREMENT >> (64 - bits));
        while (slots[slot] != 0 && candidates->items[slots[slot] - 1].key != item->key) {
            slot = (slot + 1) & mask;
        }
        if (slots[slot] == 0) {
            slots[slot] = (uint32_t)i + 1;
        } else {
            join_equal(search, &candidates->items[slots[slot] - 1], item);
        }
    }
}

static void keep_single(packet_search *search, const candidate *item, bool is_tentative)
{
    located_packet packet = packet_of(item);
    const uint32_t size = packet_key_size(item->key);
    search->tries_left -= size / 8;
    if (search->tries_left > 0 && search_check_holds(search, packet, size)) {
        const size_t first = search->packets.count;
        packet.flow =
            flow_open(search, (packet_flow){.key = item->key, .is_tentative = is_tentative});
        (void)flow_claim(search, packet);
        search_check_packets(search, first);
    }
}

/* One packet has only a short check, so its size has to vouch for it too: it ends with its frame,
 * or is as long as the packets of a flow. */
static void keep_vouched_singles(packet_search *search, const candidate_list *candidates)
{
    const symbol_row *row = search->row;
    bool is_usual[AIR_MAX_PACKET + 1] = {false};
    for (uint32_t i = 0; i < search->flows.count; i++) {
        is_usual[maths_min(packet_key_size(search->flows.items[i].key), AIR_MAX_PACKET)] = true;
    }
    for (size_t i = 0; i < candidates->count; i++) {
        const candidate *item = &candidates->items[i];
        const uint32_t size = packet_key_size(item->key);
        if (item->corrected != 0 || size > AIR_MAX_PACKET || !search_is_free(search, item->start)) {
            continue;
        }
        const bool is_plain = item->start % 8 == 0 && !item->is_inverted;
        const bool is_vouched = is_plain && room_in_frame(row, item->start) == 8 * (int64_t)size;
        if (is_vouched || is_usual[size]) {
            keep_single(search, item, !is_vouched || item->number >= LOW_NUMBERS);
        }
    }
}

/* Noise passes the check now and then, so this packet does not take its place from any other. */
static void keep_unclaimed(packet_search *search, const candidate *item)
{
    located_packet packet = packet_of(item);
    search->tries_left -= packet_key_size(item->key) / 8;
    packet.check_holds =
        search->tries_left > 0 && search_check_holds(search, packet, packet_key_size(item->key));
    if (packet.check_holds) {
        const packet_flow flow = {.key = item->key, .count = 1, .checked = 1, .is_tentative = true};
        packet.flow = (uint32_t)search->flows.count;
        LIST_ADD(&search->flows, flow);
        LIST_ADD(&search->packets, packet);
    }
}

/* A packet that nothing vouches for has to be long enough for a header, which will then tell. */
static void keep_whole_singles(packet_search *search, const candidate_list *candidates)
{
    for (size_t i = 0; i < candidates->count; i++) {
        const candidate *item = &candidates->items[i];
        const bool is_plain = item->start % 8 == 0 && !item->is_inverted;
        if (item->corrected != 0 || item->number >= (is_plain ? FIRST_NUMBERS : 1) ||
            !search_is_free(search, item->start)) {
            continue;
        }
        const air_label label = label_unpack(item->key & LABEL_MASK);
        const uint32_t payload = 8 * (packet_key_size(item->key) - AIR_PACKET_FRAMING);
        if (ratio_taken(label_header_ratio(&label, UINT32_MAX), payload) >=
            8 * (uint64_t)label.header_size) {
            keep_unclaimed(search, item);
        }
    }
}

static int compare_starts(const void *left, const void *right)
{
    const located_packet *a = left;
    const located_packet *b = right;
    return ORDER(a->start, b->start);
}

/* Without those that were dropped. */
static packet_list packets_in_order(packet_search *search)
{
    packet_list sorted = {0};
    for (size_t i = 0; i < search->packets.count; i++) {
        if (search->packets.items[i].flow != NO_FLOW) {
            LIST_ADD(&sorted, search->packets.items[i]);
        }
    }
    LIST_SORT(&sorted, compare_starts);
    search->flows.failed |= search->packets.failed || sorted.failed;
    return sorted;
}

/* Of the flows near packet number `near`, the one whose bit errors best explain this key. It is
 * that of the smaller flow `own`, whose votes then count, or else of a single packet. */
static uint32_t explaining_flow(const packet_search *search, const packet_list *sorted, size_t near,
                                uint64_t key, packet_flow *own)
{
    const size_t count = sorted->count;
    uint32_t best = NO_FLOW;
    double least = COST_OF_NEW_KEY;
    for (size_t i = near > NEIGHBOURS ? near - NEIGHBOURS : 0; i < count && i <= near + NEIGHBOURS;
         i++) {
        const uint32_t index = sorted->items[i].flow;
        const packet_flow *flow = &search->flows.items[index];
        const uint64_t difference = flow->key ^ key;
        if (count_ones(difference) > (own != NULL ? SIMILAR_KEYS : CLOSE_KEYS) || flow == own ||
            flow->count < 2 || flow->successor != 0 ||
            (own != NULL && (flow->count < own->count || flow->stripped != own->stripped))) {
            continue;
        }
        int votes = 0;
        for (int bit = 0; bit < PACKET_KEY_BITS; bit++) {
            votes += (int)(difference >> bit & 1) * (own != NULL ? abs(own->votes[bit]) : 1);
        }
        if (votes * flow_error_cost(flow) < least) {
            least = votes * flow_error_cost(flow);
            best = index;
        }
        if (own != NULL && own->count == 1) {
            own->is_tentative = true; /* it may have been hit by a burst */
        }
    }
    return best;
}

static void merge_flows(packet_search *search, packet_list *sorted)
{
    for (size_t i = 0; i < sorted->count; i++) {
        located_packet *packet = &sorted->items[i];
        packet_flow *own = &search->flows.items[packet->flow];
        if (own->successor == 0) {
            own->successor = explaining_flow(search, sorted, i, own->key, own) + 1;
        }
    }
    for (size_t i = 0; i < sorted->count; i++) {
        located_packet *packet = &sorted->items[i];
        located_packet *held = &search->packets.items[search_owner(search, packet->start) - 1];
        while (search->flows.items[packet->flow].successor != 0) {
            packet->flow = search->flows.items[packet->flow].successor - 1;
        }
        if (packet->flow != held->flow) {
            flow_drop(search, held);
            (void)flow_claim(search, *packet);
        }
    }
}

/* A packet too far from the others of its flow to be foreseen still shows by its key. */
static void adopt_strays(packet_search *search, const candidate_list *candidates,
                         const packet_list *sorted)
{
    const size_t count = sorted->count;
    const size_t first = search->packets.count;
    size_t near = 0;
    for (size_t i = 0; i < candidates->count && count != 0; i++) {
        const candidate *item = &candidates->items[i];
        while (near + 1 < count && sorted->items[near].start < item->start) {
            near++;
        }
        if (search_is_free(search, item->start)) {
            located_packet stray = packet_of(item);
            stray.flow = explaining_flow(search, sorted, near, item->key, NULL);
            (void)flow_claim(search, stray);
        }
    }
    follow_packets(search, first);
}

void sync_packets(packet_search *search, bool is_bytes)
{
    SCOPED candidate_list candidates = candidates_find(search);
    search->flows.failed |= candidates.failed;
    join_equal_keys(search, &candidates);
    search_check_packets(search, 0);
    keep_vouched_singles(search, &candidates);
    follow_packets(search, 0);

    pairs_of_near_keys(search, &candidates);
    if (is_bytes) {
        pairs_in_bytes(search);
    }
    SCOPED packet_list so_far = packets_in_order(search);
    if (!search->flows.failed) {
        merge_flows(search, &so_far);
        adopt_strays(search, &candidates, &so_far);
        keep_whole_singles(search, &candidates);
    }

    const packet_list all = packets_in_order(search);
    free(search->packets.items);
    search->packets = all;
    search->packets.count = search->flows.failed ? 0 : all.count;
    free(search->owners);
    search->owners = NULL;
}
