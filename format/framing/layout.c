#include "format/framing/layout.h"

#include "codec/base/maths.h"
#include "codec/code/block.h"

#include <string.h>

static uint64_t body_bits(air_picture picture)
{
    uint64_t sum = 0;
    for (uint32_t i = 0; i < picture.header->codeword_count; i++) {
        sum += picture.header->codewords[i].channel_bits;
    }
    return sum;
}

static uint64_t payload_bits(air_picture picture)
{
    return codec_block_bits(picture.packed_size, picture.header->header_expansion) +
           body_bits(picture);
}

air_framing layout_framing(air_picture picture, uint32_t packet_size)
{
    return air_choose_framing(payload_bits(picture), packet_size, picture.header->worst);
}

bool layout_label(air_picture picture, air_framing framing, bool is_ordered, air_label *label)
{
    const uint64_t length = air_units(framing, payload_bits(picture)) * air_unit_payload(framing);
    const uint64_t room = length - body_bits(picture);
    *label = (air_label){.is_ordered = is_ordered,
                         .share = LABEL_SHARES,
                         .header_size = picture.packed_size,
                         .tag = label_tag(picture.identity, picture.packed_size)};
    while (length <= LAYOUT_MAX_POSITIONS && label->share-- > 0) {
        const air_ratio ratio = label_header_ratio(label, LAYOUT_MAX_POSITIONS);
        if ((is_ordered ? ratio.part : ratio_taken(ratio, length)) <= room) {
            return true;
        }
    }
    return false;
}

bool layout_plan(air_layout *layout, air_picture picture, air_framing framing, bool is_ordered)
{
    if (!layout_label(picture, framing, is_ordered, &layout->label)) {
        return false;
    }
    layout->framing = framing;
    layout->codeword_count = picture.header->codeword_count;
    layout->sums[0] = 0;
    for (uint32_t i = 0; i < layout->codeword_count; i++) {
        layout->sums[i + 1] = layout->sums[i] + picture.header->codewords[i].channel_bits;
    }
    layout->units = air_units(framing, payload_bits(picture));
    const uint64_t length = layout_length(layout);
    layout->header = label_header_ratio(&layout->label, length);
    layout->filler = length - ratio_taken(layout->header, length) - body_bits(picture);
    return true;
}

/* Consecutive positions of the row that the codewords `low` to `high - 1` share. */
typedef struct stretch {
    uint32_t low, high;
    uint32_t first, count;
    uint32_t *places; /* may be NULL */
} stretch;

/* Deals places out by the ratio of `part` to `all`. */
OWN_REGISTERS static void deal_places(const uint32_t *place, const uint32_t *end, uint32_t *taken,
                                      uint32_t *left, uint32_t remainder, uint32_t part,
                                      uint32_t all)
{
    if (place == end) {
        return;
    }
    /* Counted down, the remainder borrows whenever the part is due. */
    uint32_t credit = all - 1 - remainder;
    do {
        const uint32_t next = *place++;
        if (__builtin_sub_overflow(credit, part, &credit)) {
            credit += all;
            *taken++ = next;
        } else {
            *left++ = next;
        }
    } while (place != end);
}

/* By any ratio, such as one with a front. */
static void deal_slowly(const stretch *whole, const air_ratio *ratio, const stretch *part,
                        const stretch *rest)
{
    for (uint32_t i = 0, taken = 0; i < whole->count; i++) {
        const bool is_due = ratio_taken(*ratio, whole->first + i + 1) > part->first + taken;
        *(is_due ? &part->places[taken] : &rest->places[i - taken]) = whole->places[i];
        taken += is_due;
    }
}

/* The places of the two sides keep their order, and move to the other half of the layout's room. */
static void split(const air_layout *layout, const stretch *whole, const air_ratio *ratio,
                  uint32_t middle, stretch *part, stretch *rest)
{
    const uint32_t before = (uint32_t)ratio_taken(*ratio, whole->first);
    const uint32_t taken = (uint32_t)ratio_taken(*ratio, whole->first + whole->count) - before;
    *part = (stretch){whole->low, middle, before, taken, NULL};
    *rest = (stretch){middle, whole->high, whole->first - before, whole->count - taken, NULL};
    const uint32_t *places = whole->places;
    if (places == NULL) {
        return;
    }
    const bool is_in_first_half = places < layout->places + layout->longest_walk;
    part->places = is_in_first_half ? whole->places + layout->longest_walk
                                    : whole->places - layout->longest_walk;
    rest->places = part->places + taken;
    if (ratio->front != 0) {
        deal_slowly(whole, ratio, part, rest);
        return;
    }
    /* Where the part comes first, its places are in front already. */
    const uint32_t share = (uint32_t)ratio->part;
    const uint32_t all = (uint32_t)ratio->whole;
    const uint32_t sorted =
        ratio->comes_first && whole->first < all ? maths_min(whole->count, all - whole->first) : 0;
    const uint32_t ahead = whole->first < share ? maths_min(sorted, share - whole->first) : 0;
    memcpy(part->places, places, ahead * sizeof *places);
    memcpy(rest->places, places + ahead, (sorted - ahead) * sizeof *places);
    deal_places(places + sorted, places + whole->count, part->places + ahead,
                rest->places + (sorted - ahead),
                (uint32_t)((uint64_t)(whole->first + sorted) * share % all), share, all);
}

static void drop_filler(const air_layout *layout, stretch *body)
{
    const uint32_t start = layout->sums[layout->codeword_count];
    const uint32_t end = start == 0 ? UINT32_MAX : start + (uint32_t)layout->filler;
    const uint32_t from = start > body->first ? maths_min(start - body->first, body->count) : 0;
    const uint32_t to = end > body->first ? maths_min(end - body->first, body->count) : 0;
    for (uint32_t i = to; body->places != NULL && to > from && i < body->count; i++) {
        body->places[i - (to - from)] = body->places[i];
    }
    body->count -= to - from;
    if (body->first > start) {
        body->first = body->first > end ? body->first - (end - start) : start;
    }
}

static void walk_body(const air_layout *layout, const stretch *whole, layout_visitor visit,
                      void *user)
{
    if (whole->count == 0) {
        return;
    }
    if (whole->high - whole->low == 1) {
        visit(user, whole->low + 1, whole->first, whole->places, whole->count);
        return;
    }
    const uint32_t middle = (whole->low + whole->high) / 2;
    const air_ratio ratio = {layout->sums[middle] - layout->sums[whole->low],
                             layout->sums[whole->high] - layout->sums[whole->low],
                             layout->label.is_ordered, 0, 0};
    stretch part;
    stretch rest;
    split(layout, whole, &ratio, middle, &part, &rest);
    walk_body(layout, &part, visit, user);
    walk_body(layout, &rest, visit, user);
}

static void walk(const air_layout *layout, const stretch *whole, layout_visitor visit, void *user)
{
    stretch header;
    stretch body;
    split(layout, whole, &layout->header, 0, &header, &body);
    if (header.count != 0) {
        visit(user, 0, header.first, header.places, header.count);
    }
    drop_filler(layout, &body);
    walk_body(layout, &body, visit, user);
}

void layout_walk_named(const air_layout *layout, uint64_t first, uint32_t count,
                       layout_visitor visit, void *user)
{
    walk(layout, &(stretch){0, layout->codeword_count, (uint32_t)first, count, layout->places},
         visit, user);
}

void layout_walk(const air_layout *layout, uint64_t first, uint32_t count, layout_visitor visit,
                 void *user)
{
    for (uint32_t i = 0; i < count; i++) {
        layout->places[i] = i;
    }
    layout_walk_named(layout, first, count, visit, user);
}

void layout_measure(const air_layout *layout, uint64_t first, uint32_t count, layout_visitor visit,
                    void *user)
{
    walk(layout, &(stretch){0, layout->codeword_count, (uint32_t)first, count, NULL}, visit, user);
}
