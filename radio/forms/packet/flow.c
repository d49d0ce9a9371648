#include "radio/forms/packet/flow.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>

enum {
    MAX_FAMILIES = 1 << 13,
    SAME_KEY = 8, /* keys this close are one */
    /* Always allowed: any more could be a packet of another picture with the same number. */
    FEW_ERRORS = 10,
    NEAR_NUMBERS = 128,
    MAX_MISSED = 8, /* packets in a row */
    MAX_DOUBTS = 5,
    FIRM_COUNT = 8,
    FRAMES_SKIPPED = 16,
    /* In bits: what it costs to say where the first packet lies, and one that is off the grid; and
       what must be left. */
    COST_OF_FIRST = 24,
    COST_OF_PLACE = 12,
    LEAST_EVIDENCE = 16,
    FIRM_EVIDENCE = 60,
    NUMBER_WORK = 20
};

/* Standard deviations by which a framing has to fit better than noise: where number and place were
 * foreseen, where only the place was, and where neither. */
#define FORESEEN 3.3
#define PLACED 4.9
#define UNFORESEEN 5.9

bool search_open(packet_search *search, const symbol_row *row)
{
    *search = (packet_search){
        .row = row, .owners = codec_alloc(row_size(row) + 2 * MAX_STRIPPED, sizeof(uint32_t))};
    return search->owners != NULL;
}

void search_release(packet_search *search)
{
    buffer_release(&search->packets);
    buffer_release(&search->families);
    free(search->owners);
    search->owners = NULL;
}

static size_t packet_count(const packet_search *search)
{
    return BUFFER_COUNT(&search->packets, located_packet);
}

static located_packet *packet_at(const packet_search *search, size_t index)
{
    return BUFFER_ITEMS(&search->packets, located_packet) + index;
}

static uint32_t number_mask(const packet_family *family)
{
    return (PACKET_MAX_COUNT - 1U) >> maths_min(8 * family->stripped, PACKET_NUMBER_BITS);
}

static uint64_t key_mask(const packet_family *family)
{
    return family->stripped == MAX_STRIPPED ? KEY_MASK >> 8 : KEY_MASK;
}

int family_bits(const packet_family *family)
{
    const int lost = 8 * (int)family->stripped;
    return FRAMING_BITS - (lost > PACKET_NUMBER_BITS ? lost : lost + PACKET_CHECK_BITS);
}

uint64_t family_doubts(const packet_family *family)
{
    uint64_t doubts = 0;
    for (int32_t margin = 0; margin <= 2 && margin < (int64_t)family->count - 1; margin++) {
        for (int bit = 0; bit < LABEL_BITS && count_ones(doubts) < MAX_DOUBTS; bit++) {
            doubts |= (uint64_t)(abs(family->votes[bit]) == margin) << bit;
        }
    }
    return doubts;
}

static int errors_of(const symbol_row *row, const packet_family *family, located_packet packet)
{
    return count_ones((number_at(row, packet.start, packet.is_inverted) ^ packet.number) &
                      number_mask(family)) +
           count_ones((key_at(row, packet) ^ family->key) & key_mask(family));
}

/* A key that was voted by few packets has errors of its own, and hides some of theirs. */
static int most_errors(const packet_family *family, double deviations)
{
    const double bits = family_bits(family);
    const double mean =
        family->errors * (family->count + 2.0) / (family->count * (double)family->count + 1);
    return (int)fmin(fmax(mean + 3.5 * sqrt(mean) + 2, FEW_ERRORS),
                     (bits - deviations * sqrt(bits)) / 2);
}

static void vote(packet_family *family, uint64_t key, int weight)
{
    for (int bit = 0; bit < PACKET_KEY_BITS; bit++) {
        const uint64_t mask = UINT64_C(1) << bit & key_mask(family);
        family->votes[bit] += (key & mask) != 0 ? weight : -weight;
        if (family->votes[bit] != 0) {
            family->key = family->votes[bit] > 0 ? family->key | mask : family->key & ~mask;
        }
    }
}

static void drop(const packet_search *search, located_packet *packet)
{
    packet_family *family = search_family(search, packet->family);
    family->count--;
    family->errors -= packet->errors;
    family->checked -= packet->check_holds;
    *search_owner(search, packet->start) = 0;
    packet->family = NO_FAMILY;
}

/* A place goes to the family that explains it with the fewest errors. */
static bool claim(packet_search *search, located_packet packet)
{
    packet_family *family = search_family(search, packet.family);
    uint32_t *owner = search_owner(search, packet.start);
    packet.errors = (uint8_t)errors_of(search->row, family, packet);
    if (*owner != 0) {
        located_packet *rival = *owner != WITHIN_PACKET ? packet_at(search, *owner - 1) : NULL;
        if (rival == NULL || rival->family == packet.family || rival->errors <= packet.errors) {
            return false;
        }
        drop(search, rival);
    }
    buffer_append(&search->packets, &packet, sizeof packet);
    if (search->packets.failed) {
        return false;
    }
    *owner = (uint32_t)packet_count(search);
    family->count++;
    family->is_guess &= family->count < FIRM_COUNT;
    family->errors += packet.errors;
    vote(family, key_at(search->row, packet), 1);
    return true;
}

int64_t place_in_next_frame(const symbol_row *row, int64_t start, int direction)
{
    const frame_list *list = row->frames;
    if (list == NULL) {
        return start;
    }
    const link_frame *home = frames_find(list, (start + FRAMING_BITS) / 8 - 1);
    const int64_t left = 8 * (int64_t)home->end - start;
    size_t index = (size_t)(home - frames_at(list, 0));
    for (int skipped = 0; skipped < FRAMES_SKIPPED; skipped++) {
        index += (size_t)direction;
        if (index >= frames_count(list)) {
            break;
        }
        const link_frame *next = frames_at(list, index);
        if (8 * (int64_t)(next->end - next->start + MAX_STRIPPED) >= left) {
            return 8 * (int64_t)next->end - left;
        }
    }
    return start;
}

int64_t stride_between(located_packet a, located_packet b, uint64_t key)
{
    const int64_t distance = llabs(b.start - a.start);
    const int64_t steps = llabs((int64_t)b.number - a.number);
    return steps > 1 && distance % steps == 0 && distance / steps >= 8 * packet_key_size(key)
               ? distance / steps
               : distance;
}

/* The search for a family's next packet. */
typedef struct probe {
    packet_search *search;
    packet_family *family;
    located_packet from, best;
    int direction;
    int margin; /* by which the best is within its limit; negative while there is none */
} probe;

/* In both polarities. */
static void try_number(probe *growth, int64_t start, uint32_t number, int limit)
{
    located_packet packet = {.start = start, .number = number, .family = growth->from.family};
    const int errors = errors_of(growth->search->row, growth->family, packet);
    const int inverted = family_bits(growth->family) - errors;
    packet.is_inverted = inverted < errors;
    /* A number that is taken from the bits themselves vouches for nothing. */
    limit -= llabs((int64_t)number - growth->from.number) > 2 * NEAR_NUMBERS ? 5 : 0;
    const int margin = limit - (packet.is_inverted ? inverted : errors) -
                       2 * (packet.is_inverted != growth->from.is_inverted);
    if (margin > growth->margin && number < PACKET_MAX_COUNT) {
        growth->margin = margin;
        growth->best = packet;
    }
}

/* The number that is due, then the number as it reads, with a bit flipped, and those nearby. */
static void try_place(probe *growth, int64_t start, uint32_t ahead)
{
    const symbol_row *row = growth->search->row;
    if (start == growth->from.start || !can_start_at(row, start) || growth->margin >= 0) {
        return;
    }
    const uint32_t due = growth->from.number + (uint32_t)growth->direction * ahead;
    try_number(growth, start, due, most_errors(growth->family, FORESEEN));
    if (growth->margin >= 0) {
        return;
    }
    const int limit = most_errors(growth->family, PLACED);
    const uint32_t as_read = number_at(row, start, growth->from.is_inverted);
    const uint32_t range = ahead == 1 ? NEAR_NUMBERS : MAX_MISSED;
    for (uint32_t bit = 0; bit <= PACKET_NUMBER_BITS; bit++) {
        try_number(growth, start, as_read ^ (1U << bit >> 1), limit);
    }
    for (uint32_t i = 0; i <= 2 * range && growth->margin < limit; i++) {
        try_number(growth, start, due - range + i, limit);
    }
    (void)window_spend(row->window, NUMBER_WORK * (2 * range + PACKET_NUMBER_BITS));
}

/* Tries every symbol for a few packets' length. */
static void scan(probe *growth, int64_t size)
{
    const symbol_row *row = growth->search->row;
    const int limit = most_errors(growth->family, UNFORESEEN);
    const int64_t reach = 2 * maths_clamp(growth->family->stride, size, 2 * size) + 2048;
    const int64_t each = growth->search->keeps_to_bytes ? 8 : 1;
    for (int64_t distance = FRAMING_BITS; distance < reach && growth->margin < 0;
         distance += each) {
        const int64_t start = growth->from.start + growth->direction * distance;
        if (!can_start_at(row, start) || !window_spend(row->window, 3 * NUMBER_WORK)) {
            return;
        }
        if (*search_owner(growth->search, start) != WITHIN_PACKET) {
            try_number(growth, start, growth->from.number + (uint32_t)growth->direction, limit);
            try_number(growth, start, growth->from.number + 2 * (uint32_t)growth->direction, limit);
            try_number(growth, start, number_at(row, start, growth->from.is_inverted), limit);
        }
    }
}

static bool find_next(probe *growth)
{
    const int64_t size =
        8 * (int64_t)(packet_key_size(growth->family->key) - growth->family->stripped);
    const int64_t start = growth->from.start;
    const int64_t stride = growth->family->stride;
    int64_t framed = start;
    for (uint32_t ahead = 1; ahead <= MAX_MISSED && growth->margin < 0; ahead++) {
        framed = place_in_next_frame(growth->search->row, framed, growth->direction);
        try_place(growth, start + growth->direction * (int64_t)ahead * stride, ahead);
        if (size != stride) {
            try_place(growth, start + growth->direction * (int64_t)ahead * size, ahead);
        }
        try_place(growth, framed, ahead);
        if (ahead == 1) {
            scan(growth, size);
            growth->family->stride =
                growth->margin >= 0
                    ? stride_between(growth->from, growth->best, growth->family->key)
                    : stride;
        }
    }
    return growth->margin >= 0;
}

static void grow(packet_search *search, located_packet from)
{
    for (int direction = -1; direction <= 1; direction += 2) {
        probe growth = {search, search_family(search, from.family), from, from, direction, -1};
        while (window_spend(search->row->window, 0) && find_next(&growth) &&
               claim(search, growth.best)) {
            growth.from = growth.best;
            growth.margin = -1;
        }
    }
}

static bool holds_another(const packet_search *search, int64_t start, uint32_t size)
{
    const uint32_t *owners = search_owner(search, start);
    uint32_t at = 1;
    while (at + MAX_STRIPPED < size && (owners[at] == 0 || owners[at] == WITHIN_PACKET)) {
        at++;
    }
    return at + MAX_STRIPPED < size;
}

static bool passes_check(const packet_search *search, const packet_family *family,
                         located_packet packet)
{
    const symbol_row *row = search->row;
    uint8_t bytes[AIR_MAX_PACKET];
    const uint32_t size = packet_key_size(family->key);
    if (size > AIR_MAX_PACKET || packet.start + 8 * (int64_t)size > row->count ||
        8 * family->stripped > PACKET_NUMBER_BITS || holds_another(search, packet.start, size)) {
        return false;
    }
    for (uint32_t i = 0; i < size; i++) {
        bytes[i] =
            (uint8_t)(row_peek(row, packet.start + 8 * i) >> 56 ^ (packet.is_inverted ? 0xFF : 0));
    }
    (void)window_spend(row->window, 12 * size);
    return packet_check_holds(bytes, size);
}

/* No other packet can start within a faultless one, but a damaged one may have been cut short. */
static void settle(const packet_search *search, size_t first)
{
    for (size_t i = first; i < packet_count(search); i++) {
        located_packet *packet = packet_at(search, i);
        packet_family *family =
            packet->family != NO_FAMILY ? search_family(search, packet->family) : NULL;
        if (family == NULL || packet->errors > 0 || !passes_check(search, family, *packet)) {
            continue;
        }
        packet->check_holds = true;
        family->checked++;
        uint32_t *owners = search_owner(search, packet->start);
        for (uint32_t at = 1; !family->is_guess && at + MAX_STRIPPED < packet_key_size(family->key);
             at++) {
            owners[at] = owners[at] == 0 ? WITHIN_PACKET : owners[at];
        }
    }
}

static int cost_after(const packet_family *family, const located_packet *last,
                      const located_packet *packet)
{
    const uint32_t gap = (uint32_t)llabs((int64_t)packet->number - last->number);
    const int64_t distance = llabs(packet->start - last->start);
    const bool is_on_grid =
        distance % family->stride == 0 || distance % (8 * packet_key_size(family->key)) == 0;
    /* One number twice may be the same bytes twice, which says nothing. */
    return gap == 0 ? family_bits(family) - 3 * packet->errors
                    : (int)maths_min(2 * maths_bit_length(gap), PACKET_NUMBER_BITS + 2) +
                          (is_on_grid ? 1 : COST_OF_PLACE);
}

/* Judges the packets from `first` on by the key as it now stands. Returns what they say for the
 * family, in bits. */
static double recount(const packet_search *search, size_t first, uint32_t index)
{
    packet_family *family = search_family(search, index);
    const int bits = family_bits(family);
    double evidence = -count_ones(key_mask(family));
    const located_packet *last = NULL;
    family->errors = 0;
    for (size_t i = first; i < packet_count(search); i++) {
        located_packet *packet = packet_at(search, i);
        if (packet->family == index) {
            packet->errors = (uint8_t)errors_of(search->row, family, *packet);
            family->errors += packet->errors;
            evidence += bits - (last != NULL ? cost_after(family, last, packet) : COST_OF_FIRST);
            last = packet;
            for (int wrong = 0; wrong < packet->errors; wrong++) {
                evidence -= log2((double)(bits - wrong) / (wrong + 1));
            }
        }
    }
    return evidence;
}

/* Bytes that are wrong in most packets, where the rest is right, never came. */
static void notice_stripping(const packet_search *search, size_t first, packet_family *family)
{
    uint32_t wrong[3] = {0};
    for (size_t i = first; i < packet_count(search); i++) {
        const located_packet *packet = packet_at(search, i);
        const uint32_t errors =
            number_at(search->row, packet->start, packet->is_inverted) ^ packet->number;
        wrong[0] += errors >> (PACKET_NUMBER_BITS - 8) != 0;
        wrong[1] += (errors >> (PACKET_NUMBER_BITS - 16) & 0xFF) != 0;
        wrong[2] += ((key_at(search->row, *packet) ^ family->key) & 0xFFFF) != 0;
    }
    for (uint32_t byte = 0; byte < 2 && family->count >= 4 && 2 * wrong[2] < family->count;
         byte++) {
        if (wrong[byte] >= family->count - family->count / 8) {
            family->stripped = maths_max(family->stripped, byte + 1);
        }
    }
}

/* Where the packets cannot agree on their size, their distance tells it. */
static void resolve_size(packet_family *family)
{
    const uint64_t spaced = packet_key((uint32_t)(family->stride / 8), family->key & LABEL_MASK);
    bool fits = family->stride % 8 == 0 && family->stride >= 8 * AIR_MIN_PACKET &&
                family->errors != 0 && spaced <= KEY_MASK;
    for (int bit = LABEL_BITS; fits && bit < PACKET_KEY_BITS; bit++) {
        fits = ((spaced ^ family->key) >> bit & 1) == 0 ||
               abs(family->votes[bit]) < (int64_t)maths_min(family->count, 3);
    }
    family->key = fits && family->stripped == 0 ? spaced : family->key;
}

void family_extend(packet_search *search, located_packet seed)
{
    const size_t first = packet_count(search);
    if (claim(search, seed)) {
        grow(search, seed);
        settle(search, first);
    }
}

static uint32_t add_family(packet_search *search, packet_family family)
{
    if (search_family_count(search) == MAX_FAMILIES) {
        return NO_FAMILY;
    }
    buffer_append(&search->families, &family, sizeof family);
    return search->families.failed ? NO_FAMILY : (uint32_t)search_family_count(search) - 1;
}

static bool joins_family(packet_search *search, const located_packet *seeds, size_t count,
                         uint64_t key)
{
    (void)window_spend(search->row->window, 3 * (int64_t)search_family_count(search));
    for (uint32_t index = 0; index < search_family_count(search); index++) {
        if (count_ones(search_family(search, index)->key ^ key) > SAME_KEY) {
            continue;
        }
        for (size_t i = 0; i < count; i++) {
            located_packet seed = seeds[i];
            seed.family = index;
            family_extend(search, seed);
        }
        return true;
    }
    return false;
}

void family_found(packet_search *search, const located_packet *seeds, size_t count,
                  packet_family model)
{
    const size_t first = packet_count(search);
    model.stride = maths_clamp(model.stride, 1, INT32_MAX);
    const uint32_t index =
        joins_family(search, seeds, count, model.key) ? NO_FAMILY : add_family(search, model);
    if (index == NO_FAMILY) {
        return;
    }
    for (size_t i = 0; i < count; i++) {
        located_packet seed = seeds[i];
        seed.family = index;
        (void)claim(search, seed);
    }
    /* The second round has a better key, and knows how many errors to expect. */
    double evidence = 0;
    for (int round = 0; round < 2; round++) {
        for (size_t i = first, end = packet_count(search); i < end; i++) {
            if (packet_at(search, i)->family == index) {
                grow(search, *packet_at(search, i));
            }
        }
        notice_stripping(search, first, search_family(search, index));
        resolve_size(search_family(search, index));
        evidence = recount(search, first, index);
        round += search_family(search, index)->errors == 0 &&
                 search_family(search, index)->stripped == model.stripped;
    }
    if (evidence >= LEAST_EVIDENCE &&
        packet_key_size(search_family(search, index)->key) <= AIR_MAX_PACKET) {
        packet_family *family = search_family(search, index);
        family->is_guess = family->errors != 0 && evidence < FIRM_EVIDENCE;
        settle(search, first);
        return;
    }
    for (size_t i = first; i < packet_count(search); i++) {
        if (packet_at(search, i)->family == index) {
            drop(search, packet_at(search, i));
        }
    }
    search->packets.size = first * sizeof(located_packet);
    search->families.size -= sizeof model;
}

void family_of_one(packet_search *search, located_packet packet, bool is_guess)
{
    const packet_family model = {.key = key_at(search->row, packet), .is_guess = is_guess};
    const size_t first = packet_count(search);
    packet.family = window_spend(search->row->window, 0) && passes_check(search, &model, packet)
                        ? add_family(search, model)
                        : NO_FAMILY;
    if (packet.family != NO_FAMILY && claim(search, packet)) {
        settle(search, first);
    }
}
