#include "radio/framing/layout.h"

#include "codec/base/maths.h"
#include "codec/code/block.h"

#include <string.h>

/* Of the staged order: the unit of an expansion and its most, what a layer needs beside its
 * entropy, and the digits of that which every header has. */
enum { EXPANSION_UNIT = 64, MOST_EXPANSION = 1 << 16, SPARE_ENTROPY = 96, SENT_DIGITS = 7 };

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

/* The label that a sender gives the picture, with an id of 0. False if it is too long to send. */
static bool layout_label(air_picture picture, air_framing framing, bool is_ordered,
                         air_label *label)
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
    layout->picture = picture.header;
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

/* By a ratio with a front. */
static void deal_boosted(const stretch *whole, const air_ratio *ratio, uint32_t *taken,
                         uint32_t *left)
{
    const uint32_t part = (uint32_t)ratio->part;
    const uint32_t all = (uint32_t)ratio->whole;
    const uint64_t boosted = (uint64_t)whole->first * (part * ratio->boost);
    uint32_t front = ratio->front * all;
    front -= boosted < front ? (uint32_t)boosted : front;
    /* `all` is a power of two, so overflow does no harm. */
    uint32_t remainder = (whole->first * part - front) % all;
    for (uint32_t i = 0; i < whole->count; i++) {
        const uint32_t boost = maths_min(part * ratio->boost, front);
        front -= boost;
        remainder += part + boost;
        if (remainder >= all) {
            remainder -= all;
            *taken++ = whole->places[i];
        } else {
            *left++ = whole->places[i];
        }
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
        deal_boosted(whole, ratio, part->places, rest->places);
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

static uint64_t sent_entropy(const codec_layer *layer)
{
    const uint32_t dropped =
        maths_max(maths_bit_length(layer->entropy_bits), SENT_DIGITS) - SENT_DIGITS;
    return layer->entropy_bits >> dropped << dropped;
}

/* Layers go in groups: magnitudes with the signs after them, or one joint layer. */
static uint32_t layers_in_group(const codec_header *header)
{
    return header_is_joint(header) ? 1 : 2;
}

/* The last group is planned for the design channel, and so tells what that one takes. */
static uint32_t design_expansion(const air_layout *layout)
{
    const codec_header *header = layout->picture;
    uint64_t entropy = 1;
    uint32_t first = layout->codeword_count;
    for (uint32_t i = header->layer_count;
         i > 0 && i + layers_in_group(header) > header->layer_count; i--) {
        entropy += sent_entropy(&header->layers[i - 1]);
        first -= header->layers[i - 1].codeword_count;
    }
    const uint64_t length = layout->sums[layout->codeword_count] - layout->sums[first];
    return (uint32_t)maths_clamp((int64_t)(EXPANSION_UNIT * length / entropy), 0, MOST_EXPANSION);
}

static void shorten(stretch *whole, uint32_t count)
{
    whole->first += count;
    whole->count -= count;
    whole->places = whole->places != NULL ? whole->places + count : NULL;
}

/* Takes the positions before the top-up off the stretch. They hold what one group needs on the
 * design channel, and then the rest of the group before. */
static void walk_stages(const air_layout *layout, stretch *body, layout_visitor visit, void *user)
{
    const codec_header *header = layout->picture;
    const uint32_t expansion = design_expansion(layout);
    const uint32_t group = layers_in_group(header);
    uint32_t end = 0;
    for (uint32_t turn = 0; body->count != 0 && turn < 2 * header->layer_count + 8; turn++) {
        const bool is_rest = turn / group % 2 != 0;
        const uint32_t index = turn / (2 * group) * group + turn % group - (is_rest ? group : 0);
        if (index >= header->layer_count || header->layers[index].codeword_count == 0) {
            continue;
        }
        const codec_layer *layer = &header->layers[index];
        const uint32_t *sums = layout->sums + layer->first_codeword;
        const uint32_t all = sums[layer->codeword_count] - sums[0];
        const uint64_t needed = (sent_entropy(layer) + SPARE_ENTROPY) * expansion / EXPANSION_UNIT;
        for (uint32_t i = 0; i < layer->codeword_count; i++) {
            const uint32_t length = sums[i + 1] - sums[i];
            const uint32_t early = needed < all ? (uint32_t)(length * needed / all) : length;
            end += is_rest ? length - early : early;
            const uint32_t count =
                maths_min(body->count, maths_max(end, body->first) - body->first);
            if (count != 0) {
                visit(user, layer->first_codeword + i + 1,
                      (is_rest ? length : early) - (end - body->first), body->places, count);
                shorten(body, count);
            }
        }
    }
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
    if (layout->label.is_staged) {
        walk_stages(layout, &body, visit, user);
    }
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
