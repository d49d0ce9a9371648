/* From the packets that a flow has to those beside them, with as many wrong bits as it has shown.
 */
#include "radio/forms/packet/flow.h"

#include "codec/base/maths.h"

#include <math.h>
#include <stdlib.h>

enum {
    FEW_ERRORS = 10, /* are allowed on any link */
    NEAR_NUMBERS = 128,
    MAX_MISSED = 8, /* packets in a row */
    FRAMES_SKIPPED = 16,
    /* In bits: what it costs to say where the first packet lies, and one that is off the grid; and
       what must be left. */
    COST_OF_FIRST = 24,
    COST_OF_PLACE = 12,
    LEAST_EVIDENCE = 16,
    FIRM_EVIDENCE = 60
};

/* Standard deviations by which a framing has to fit better than noise: where number and place were
 * foreseen, where only the place was, and where neither. */
#define FORESEEN 3.3
#define PLACED 4.9
#define UNFORESEEN 5.9

int64_t place_in_next_frame(const symbol_row *row, int64_t start, int direction)
{
    const frame_list *list = row->frames;
    if (list == NULL) {
        return start;
    }
    const link_frame *home = frames_find(list, (start + FRAMING_BITS) / 8 - 1);
    const int64_t room = 8 * (int64_t)home->end - start;
    size_t index = (size_t)(home - list->frames.items) + (size_t)direction;
    for (int skipped = 0; skipped < FRAMES_SKIPPED && index < list->frames.count; skipped++) {
        const link_frame *next = &list->frames.items[index];
        if (8 * (int64_t)(next->end - next->start + MAX_STRIPPED) >= room) {
            return 8 * (int64_t)next->end - room;
        }
        index += (size_t)direction;
    }
    return start;
}

int64_t stride_between(located_packet a, located_packet b, uint64_t key)
{
    const int64_t distance = llabs(b.start - a.start);
    const int64_t steps = llabs((int64_t)b.number - a.number);
    const bool is_on_grid =
        steps > 1 && distance % steps == 0 && distance / steps >= 8 * packet_key_size(key);
    return is_on_grid ? distance / steps : distance;
}

/* A key that was voted by few packets has errors of its own, and hides some of theirs. */
static int most_errors(const packet_flow *flow, double deviations)
{
    const double bits = flow_bits(flow);
    const double mean =
        flow->errors * (flow->count + 2.0) / (flow->count * (double)flow->count + 1);
    return (int)fmin(fmax(mean + 3.5 * sqrt(mean) + 2, FEW_ERRORS),
                     (bits - deviations * sqrt(bits)) / 2);
}

/* The search for a flow's next packet. */
typedef struct next_packet {
    packet_search *search;
    packet_flow *flow;
    located_packet from, best;
    int direction;
    int margin; /* by which the best is within its limit; negative while there is none */
} next_packet;

/* In both polarities. */
static void try_number(next_packet *next, int64_t start, uint32_t number, int limit)
{
    located_packet packet = {.start = start, .number = number, .flow = next->from.flow};
    const int errors = flow_errors(next->search->row, next->flow, packet);
    const int inverted = flow_bits(next->flow) - errors;
    packet.is_inverted = inverted < errors;
    /* A number that is taken from the bits themselves vouches for nothing. */
    limit -= llabs((int64_t)number - next->from.number) > 2 * NEAR_NUMBERS ? 5 : 0;
    limit -= packet.is_inverted != next->from.is_inverted ? 2 : 0;
    const int margin = limit - (packet.is_inverted ? inverted : errors);
    if (margin > next->margin && number < PACKET_MAX_COUNT) {
        next->margin = margin;
        next->best = packet;
    }
    next->search->tries_left--;
}

/* Whether a packet starts here that leaves nothing to try. The flow's own next one ends the search.
 */
static bool meets_known_packet(next_packet *next, int64_t start)
{
    const uint32_t owner = search_owner(next->search, start);
    if (owner == 0 || owner == WITHIN_PACKET) {
        return false;
    }
    const located_packet *known = &next->search->packets.items[owner - 1];
    const bool is_adjacent = llabs(start - next->from.start) < 2 * flow_length(next->flow);
    if (known->flow == next->from.flow && is_adjacent) {
        next->best = *known;
        next->margin = 0;
    }
    return known->flow == next->from.flow || known->errors == 0;
}

/* The number that is due, then the number as it reads, with a bit flipped, and those nearby. */
static void try_place(next_packet *next, int64_t start, uint32_t ahead)
{
    const symbol_row *row = next->search->row;
    if (next->margin >= 0 || start == next->from.start || !can_start_at(row, start) ||
        search_owner(next->search, start) == WITHIN_PACKET || meets_known_packet(next, start)) {
        return;
    }
    const uint32_t due = next->from.number + (uint32_t)next->direction * ahead;
    try_number(next, start, due, most_errors(next->flow, FORESEEN));
    if (next->margin >= 0) {
        return;
    }
    const int limit = most_errors(next->flow, PLACED);
    const uint32_t as_read = number_at(row, start, next->from.is_inverted);
    const uint32_t range = ahead == 1 ? NEAR_NUMBERS : MAX_MISSED;
    for (uint32_t bit = 0; bit <= PACKET_NUMBER_BITS; bit++) {
        try_number(next, start, as_read ^ (1U << bit >> 1), limit);
    }
    for (uint32_t i = 0; i <= 2 * range && next->margin < limit; i++) {
        try_number(next, start, due - range + i, limit);
    }
}

/* Tries every symbol for a few packets' length. */
static void scan(next_packet *next, int64_t length)
{
    const packet_search *search = next->search;
    const located_packet from = next->from;
    const int limit = most_errors(next->flow, UNFORESEEN);
    const int64_t reach = 2 * maths_clamp(next->flow->stride, length, 2 * length) + 2048;
    for (int64_t distance = FRAMING_BITS; distance < reach && next->margin < 0;
         distance += search->pitch) {
        const int64_t start = from.start + next->direction * distance;
        if (!can_start_at(search->row, start) || meets_known_packet(next, start)) {
            return;
        }
        if (search_owner(search, start) != WITHIN_PACKET) {
            try_number(next, start, from.number + (uint32_t)next->direction, limit);
            try_number(next, start, from.number + 2 * (uint32_t)next->direction, limit);
            try_number(next, start, number_at(search->row, start, from.is_inverted), limit);
        }
    }
}

static bool find_next(next_packet *next)
{
    packet_flow *flow = next->flow;
    const int64_t length = flow_length(flow) - 8 * flow->stripped;
    const int64_t start = next->from.start;
    const int64_t stride = flow->stride;
    int64_t framed = start;
    for (uint32_t ahead = 1; ahead <= MAX_MISSED && next->margin < 0; ahead++) {
        framed = place_in_next_frame(next->search->row, framed, next->direction);
        try_place(next, start + next->direction * (int64_t)ahead * stride, ahead);
        if (length != stride) {
            try_place(next, start + next->direction * (int64_t)ahead * length, ahead);
        }
        try_place(next, framed, ahead);
        if (ahead == 1) {
            scan(next, length);
            flow->stride =
                next->margin >= 0 ? stride_between(next->from, next->best, flow->key) : stride;
        }
    }
    return next->margin >= 0;
}

static void follow_both_ways(packet_search *search, located_packet from)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        next_packet next = {search, &search->flows.items[from.flow], from, from, direction, -1};
        while (search->tries_left > 0 && find_next(&next) && flow_claim(search, next.best)) {
            next.from = next.best;
            next.margin = -1;
        }
    }
}

/* Bytes that are wrong in nearly all packets, where the rest is right, never came. */
static void notice_stripping(packet_flow *flow)
{
    const bool is_clean = flow->count >= 4 && 2 * flow->wrong_ends < flow->count;
    for (uint32_t byte = 0; byte < 2 && is_clean; byte++) {
        if (flow->wrong_starts[byte] >= flow->count - flow->count / 8) {
            flow->stripped = maths_max(flow->stripped, byte + 1);
        }
    }
}

/* Where the packets cannot agree on their size, their distance tells it. */
static void resolve_size(packet_flow *flow)
{
    const uint64_t spaced = packet_key((uint32_t)(flow->stride / 8), flow->key & LABEL_MASK);
    bool fits = flow->stride % 8 == 0 && flow->stride >= 8 * AIR_MIN_PACKET && flow->errors != 0 &&
                flow->stripped == 0 && spaced <= KEY_MASK;
    for (int bit = LABEL_BITS; fits && bit < PACKET_KEY_BITS; bit++) {
        fits = ((spaced ^ flow->key) >> bit & 1) == 0 ||
               abs(flow->votes[bit]) < (int64_t)maths_min(flow->count, 3);
    }
    flow->key = fits ? spaced : flow->key;
}

/* Counts the errors again, by the keys as they now stand. */
static void review(const packet_search *search, size_t first)
{
    for (size_t i = first; i < search->packets.count; i++) {
        located_packet *packet = &search->packets.items[i];
        if (packet->flow != NO_FLOW) {
            packet_flow *flow = &search->flows.items[packet->flow];
            notice_stripping(flow);
            resolve_size(flow);
            flow->errors -= packet->errors;
            packet->errors = (uint8_t)flow_errors(search->row, flow, *packet);
            flow->errors += packet->errors;
        }
    }
}

/* The second round is for flows with errors. They have a better key by then, and know how many
 * errors to expect. */
static void follow_twice(packet_search *search, size_t first)
{
    for (int round = 0; round < 2; round++) {
        for (size_t i = first, end = search->packets.count; i < end; i++) {
            const located_packet from = search->packets.items[i];
            if (from.flow == NO_FLOW) {
                continue;
            }
            const packet_flow *flow = &search->flows.items[from.flow];
            if (flow->count > 1 && (round == 0 || flow->errors + flow->stripped != 0)) {
                follow_both_ways(search, from);
            }
        }
        review(search, first);
    }
}

void follow_packets(packet_search *search, size_t first)
{
    follow_twice(search, first);
    search_check_packets(search, first);
}

/* In bits: what it takes to say where a packet lies and which number it has. */
static int cost_after(const packet_flow *flow, const located_packet *last,
                      const located_packet *packet)
{
    const uint32_t gap = (uint32_t)llabs((int64_t)packet->number - last->number);
    const int64_t distance = llabs(packet->start - last->start);
    const bool is_on_grid = distance % flow->stride == 0 || distance % flow_length(flow) == 0;
    return (int)maths_min(2 * maths_bit_length(gap), PACKET_NUMBER_BITS + 2) +
           (is_on_grid ? 1 : COST_OF_PLACE);
}

/* In bits: how much better the flow explains its packets than chance does. A number counts
 * once, since its second packet may be the same bytes again, or those of a nearly equal picture. */
static double evidence_for(const packet_search *search, size_t first, uint32_t index)
{
    const packet_flow *flow = &search->flows.items[index];
    const int bits = flow_bits(flow);
    double evidence = -fmin(bits, PACKET_KEY_BITS);
    const located_packet *last = NULL;
    bool is_counted[LOW_NUMBERS] = {false};
    for (size_t i = first; i < search->packets.count; i++) {
        const located_packet *packet = &search->packets.items[i];
        if (packet->flow != index || is_counted[packet->number % LOW_NUMBERS]) {
            continue;
        }
        is_counted[packet->number % LOW_NUMBERS] = true;
        evidence += bits - (last != NULL ? cost_after(flow, last, packet) : COST_OF_FIRST);
        for (int wrong = 0; wrong < packet->errors; wrong++) {
            evidence -= log2((double)(bits - wrong) / (wrong + 1));
        }
        last = packet;
    }
    return evidence;
}

void follow_seeds(packet_search *search, const located_packet *seeds, size_t count,
                  packet_flow model)
{
    const size_t first = search->packets.count;
    const uint32_t index = flow_open(search, model);
    if (index == NO_FLOW) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        located_packet seed = seeds[i];
        seed.flow = index;
        (void)flow_claim(search, seed);
    }
    follow_twice(search, first);
    packet_flow *flow = &search->flows.items[index];
    const double evidence = evidence_for(search, first, index);
    if (evidence >= LEAST_EVIDENCE && packet_key_size(flow->key) <= AIR_MAX_PACKET) {
        flow->is_tentative = flow->errors != 0 && evidence < FIRM_EVIDENCE;
        search_check_packets(search, first);
        return;
    }
    for (size_t i = first; i < search->packets.count; i++) {
        flow_drop(search, &search->packets.items[i]);
    }
    search->packets.count = first;
    search->flows.count--;
}
