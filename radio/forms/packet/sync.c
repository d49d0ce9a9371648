/* What is certain goes first: packets whose keys are equal, and sound ones that stand alone. Only
 * the places that those leave are tried with errors. A flight has so many pictures that some keys
 * lie a few bits apart, so two keys are one only where the link's errors explain the difference. */
#include "radio/forms/packet/sync.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/packet/follow.h"
#include "radio/forms/packet/pairs.h"

#include <stdlib.h>

enum {
    NEIGHBOURS = 6, /* packets to either side, whose flows a stray may belong to */
    SIMILAR_KEYS = 12
};

/* In nats: errors that are less likely than this are no likelier than another picture's key. */
#define COST_OF_NEW_KEY 24.0

static size_t candidate_count(const buffer *candidates)
{
    return BUFFER_COUNT(candidates, candidate);
}

static const candidate *candidate_at(const buffer *candidates, size_t index)
{
    return BUFFER_ITEMS(candidates, const candidate) + index;
}

/* Two packets that one wrong bit has given each other's numbers also have equal keys, so such a
 * pair opens no flow here. */
static void join_equal(packet_search *search, const candidate *first, const candidate *other)
{
    located_packet earlier = packet_of(first);
    located_packet later = packet_of(other);
    const uint32_t owner = search_owner(search, earlier.start);
    if (owner != 0) {
        later.flow = search_packet(search, owner - 1)->flow;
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
static bool join_equal_keys(packet_search *search, const buffer *candidates)
{
    const size_t count = candidate_count(candidates);
    const uint32_t bits = maths_bit_length(2 * count + 1);
    const size_t mask = ((size_t)1 << bits) - 1;
    uint32_t *slots = codec_alloc_unaligned(mask + 1, sizeof *slots);
    for (size_t i = 0; i < count && slots != NULL; i++) {
        const candidate *item = candidate_at(candidates, i);
        size_t slot = (size_t)(item->key * RANDOM_INCREMENT >> (64 - bits));
        while (slots[slot] != 0 && candidate_at(candidates, slots[slot] - 1)->key != item->key) {
            slot = (slot + 1) & mask;
        }
        if (slots[slot] == 0) {
            slots[slot] = (uint32_t)i + 1;
        } else {
            join_equal(search, candidate_at(candidates, slots[slot] - 1), item);
        }
    }
    free(slots);
    return slots != NULL;
}

static void keep_single(packet_search *search, const candidate *item, bool is_tentative)
{
    located_packet packet = packet_of(item);
    const uint32_t size = packet_key_size(item->key);
    search->tries_left -= size / 8;
    if (search->tries_left > 0 && search_check_holds(search, packet, size)) {
        const size_t first = search_packet_count(search);
        packet.flow =
            flow_open(search, (packet_flow){.key = item->key, .is_tentative = is_tentative});
        (void)flow_claim(search, packet);
        search_check_packets(search, first);
    }
}

/* One packet has only a short check, so its size has to vouch for it too: it ends with its frame,
 * or is as long as the packets of a flow. */
static void keep_vouched_singles(packet_search *search, const buffer *candidates)
{
    const symbol_row *row = search->row;
    bool is_usual[AIR_MAX_PACKET + 1] = {false};
    for (uint32_t i = 0; i < search_flow_count(search); i++) {
        is_usual[maths_min(packet_key_size(search_flow(search, i)->key), AIR_MAX_PACKET)] = true;
    }
    for (size_t i = 0; i < candidate_count(candidates); i++) {
        const candidate *item = candidate_at(candidates, i);
        const uint32_t size = packet_key_size(item->key);
        if (item->mended != 0 || size > AIR_MAX_PACKET || !search_is_free(search, item->start)) {
            continue;
        }
        const bool is_plain = item->start % 8 == 0 && !item->is_inverted;
        const bool is_vouched = is_plain && room_in_frame(row, item->start) == 8 * (int64_t)size;
        if (is_vouched || is_usual[size]) {
            keep_single(search, item, !is_vouched || item->number >= LOW_NUMBERS);
        }
    }
}

/* Noise gives one of these now and then, so it takes no place from any other. */
static void keep_unclaimed(packet_search *search, const candidate *item)
{
    located_packet packet = packet_of(item);
    search->tries_left -= packet_key_size(item->key) / 8;
    packet.check_holds =
        search->tries_left > 0 && search_check_holds(search, packet, packet_key_size(item->key));
    if (packet.check_holds) {
        const packet_flow flow = {.key = item->key, .count = 1, .checked = 1, .is_tentative = true};
        packet.flow = search_flow_count(search);
        buffer_append(&search->flows, &flow, sizeof flow);
        buffer_append(&search->packets, &packet, sizeof packet);
    }
}

/* Or else it has to be a whole picture, which its header will show. */
static void keep_whole_singles(packet_search *search, const buffer *candidates)
{
    for (size_t i = 0; i < candidate_count(candidates); i++) {
        const candidate *item = candidate_at(candidates, i);
        const bool is_plain = item->start % 8 == 0 && !item->is_inverted;
        if (item->mended != 0 || item->number >= (is_plain ? FIRST_NUMBERS : 1) ||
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

static buffer packets_in_order(const packet_search *search)
{
    buffer sorted = {.failed = search->packets.failed};
    for (size_t i = 0; i < search_packet_count(search); i++) {
        const located_packet *packet = search_packet(search, i);
        buffer_append(&sorted, packet, packet->flow != NO_FLOW ? sizeof *packet : 0);
    }
    BUFFER_SORT(&sorted, located_packet, compare_starts);
    return sorted;
}

/* The flow around packet number `near` whose errors best explain a key with these votes, or with
 * one for each bit if there are none. It has to be larger than `own`. */
static uint32_t explaining_flow(const packet_search *search, const buffer *sorted, size_t near,
                                uint64_t key, packet_flow *own)
{
    const size_t count = BUFFER_COUNT(sorted, located_packet);
    uint32_t best = NO_FLOW;
    double least = COST_OF_NEW_KEY;
    for (size_t i = near > NEIGHBOURS ? near - NEIGHBOURS : 0; i < count && i <= near + NEIGHBOURS;
         i++) {
        const uint32_t index = BUFFER_ITEMS(sorted, located_packet)[i].flow;
        const packet_flow *flow = search_flow(search, index);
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

static void merge_flows(packet_search *search, buffer *sorted)
{
    for (size_t i = 0; i < BUFFER_COUNT(sorted, located_packet); i++) {
        located_packet *packet = BUFFER_ITEMS(sorted, located_packet) + i;
        packet_flow *own = search_flow(search, packet->flow);
        if (own->successor == 0) {
            own->successor = explaining_flow(search, sorted, i, own->key, own) + 1;
        }
    }
    for (size_t i = 0; i < BUFFER_COUNT(sorted, located_packet); i++) {
        located_packet *packet = BUFFER_ITEMS(sorted, located_packet) + i;
        located_packet *held = search_packet(search, search_owner(search, packet->start) - 1);
        while (search_flow(search, packet->flow)->successor != 0) {
            packet->flow = search_flow(search, packet->flow)->successor - 1;
        }
        if (packet->flow != held->flow) {
            flow_drop(search, held);
            (void)flow_claim(search, *packet);
        }
    }
}

/* A packet too far from the others of its flow to be foreseen still shows by its key. */
static void adopt_strays(packet_search *search, const buffer *candidates, const buffer *sorted)
{
    const size_t count = BUFFER_COUNT(sorted, located_packet);
    const size_t first = search_packet_count(search);
    size_t near = 0;
    for (size_t i = 0; i < candidate_count(candidates) && count != 0; i++) {
        const candidate *item = candidate_at(candidates, i);
        while (near + 1 < count && BUFFER_ITEMS(sorted, located_packet)[near].start < item->start) {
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

bool sync_packets(packet_search *search, bool may_strip)
{
    buffer candidates = {0};
    candidates_find(search, &candidates);
    bool has_memory = !candidates.failed && join_equal_keys(search, &candidates);
    search_check_packets(search, 0);
    keep_vouched_singles(search, &candidates);
    follow_packets(search, 0);

    has_memory = has_memory && pairs_of_near_keys(search, &candidates) &&
                 (!may_strip || pairs_without_numbers(search));
    buffer sorted = packets_in_order(search);
    merge_flows(search, &sorted);
    adopt_strays(search, &candidates, &sorted);
    keep_whole_singles(search, &candidates);
    has_memory &= !sorted.failed && !search->flows.failed;
    buffer_release(&sorted);
    buffer_release(&candidates);

    sorted = packets_in_order(search);
    buffer_release(&search->packets);
    search->packets = sorted;
    free(search->owners);
    search->owners = NULL;
    return has_memory && !sorted.failed;
}
