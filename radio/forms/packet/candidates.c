/* A packet has no sync word, and any place reads as some number and key. The candidates are the
 * places whose number is a likely one. */
#include "radio/forms/packet/flow.h"

enum {
    PLACES_AT_ONCE = 48,
    HIGH_BITS = PACKET_NUMBER_BITS - FIRST_NUMBER_BITS,
    HIGH_BITS_OF_LOW = 7,
    MAX_LINK_HEADER = 80
};

_Static_assert(LOW_NUMBERS << HIGH_BITS_OF_LOW == PACKET_MAX_COUNT, "those bits are zeros");

static void add(const symbol_row *row, located_packet packet, uint32_t corrected,
                candidate_list *list)
{
    const candidate added = {key_at(row, packet), (int32_t)packet.start,
                             packet.number & (PACKET_MAX_COUNT - 1), packet.is_inverted,
                             corrected & 3};
    LIST_ADD(list, added);
}

/* A bit for each place, the first at the top. */
typedef struct place_masks {
    uint64_t low;       /* the number reads as a low one */
    uint64_t corrected; /* it is one of the first, if a few of its high bits are wrong */
} place_masks;

/* Counts the high bits that are not zero, for all places side by side. */
static place_masks read_numbers(uint64_t signs, bool allows_two)
{
    place_masks masks = {0, 0};
    uint64_t one = 0; /* or more */
    uint64_t two = 0;
    uint64_t three = 0;
#pragma GCC unroll 12
    for (int bit = 0; bit < HIGH_BITS; bit++) {
        const bool is_whitened =
            (PACKET_NUMBER_WHITENING >> (PACKET_NUMBER_BITS - 1 - bit) & 1) != 0;
        const uint64_t is_set = is_whitened ? ~(signs << bit) : signs << bit;
        three |= two & is_set;
        two |= one & is_set;
        one |= is_set;
        masks.low = bit + 1 == HIGH_BITS_OF_LOW ? ~one : masks.low;
    }
    masks.corrected = one & ~(allows_two ? three : two);
    return masks;
}

static void add_places(const packet_search *search, int64_t first, bool is_inverted,
                       candidate_list *list)
{
    const symbol_row *row = search->row;
    const uint64_t signs = row_peek(row, first) ^ (is_inverted ? UINT64_MAX : 0);
    const place_masks masks = read_numbers(signs, is_in_sample(row, first, search->noisy_sample));
    const uint64_t allowed = (search->pitch == 8 ? UINT64_C(0x8080808080808080) : UINT64_MAX) &
                             UINT64_MAX << (64 - PLACES_AT_ONCE);
    for (uint64_t left = (masks.low | masks.corrected) & allowed; left != 0;) {
        const int place = __builtin_clzll(left);
        const uint64_t bit = UINT64_C(1) << (63 - place);
        left ^= bit;
        if (!can_start_at(row, first + place)) {
            return;
        }
        located_packet packet = packet_at(row, first + place, is_inverted);
        if ((masks.low & bit) != 0) {
            add(row, packet, 0, list);
        }
        const int wrong = count_ones(packet.number / FIRST_NUMBERS);
        packet.number %= FIRST_NUMBERS;
        if ((masks.corrected & bit) != 0) {
            add(row, packet, (uint32_t)wrong, list);
        }
    }
}

/* A packet that ends with its frame is likely whatever its number. */
static void add_frame_endings(const symbol_row *row, candidate_list *list)
{
    for (size_t i = 0; row->frames != NULL && i < row->frames->frames.count; i++) {
        const link_frame *frame = &row->frames->frames.items[i];
        for (uint32_t at = frame->start;
             at <= frame->start + MAX_LINK_HEADER && at + AIR_MIN_PACKET <= frame->end; at++) {
            const located_packet packet = packet_at(row, 8 * (int64_t)at, false);
            if (packet.number >= LOW_NUMBERS &&
                packet_key_size(key_at(row, packet)) == frame->end - at) {
                add(row, packet, 0, list);
            }
        }
    }
}

candidate_list candidates_find(const packet_search *search)
{
    candidate_list list = {0};
    for (int64_t first = 0; can_start_at(search->row, first); first += PLACES_AT_ONCE) {
        add_places(search, first, false, &list);
        add_places(search, first, true, &list);
    }
    add_frame_endings(search->row, &list);
    return list;
}
