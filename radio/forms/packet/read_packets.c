/* A packet that slipped is kept in each alignment that a part of it may have. radio/receive/weigh
 * finds out later which part has which. */
#include "radio/forms/packet/payload.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "radio/forms/packet/extent.h"
#include "radio/symbols/level.h"

#include <stdlib.h>
#include <string.h>

enum { GAINS = 10, MEASURED_PACKETS = 64 };

#define LEAST_GAIN 0.28F
#define MOST_SUPPORT 0.9999F /* below 1, so that one wrong bit rules no gain out */
/* The chance that a packet is there, where one is due whose framing was not seen. */
#define CHANCE_OF_UNSEEN 0.3F
/* A packet may have slipped in other ways than its length suggests. */
#define TRUST_IN_AVERAGE 0.98F

/* What the framings of a flow show of its link. */
typedef struct flow_link {
    symbol_view view;
    float gain; /* from its values to nats */
    track *target;
} flow_link;

typedef struct packet_reader {
    const packet_search *search;
    flow_shape *shapes;
    flow_link *links;
    float *followed;       /* see level_follow() */
    float mean_signs[256]; /* for each LLR */
    /* For the bits of one packet, counted with its framing. */
    int8_t llrs[8 * AIR_MAX_PACKET];
    float average[8 * AIR_MAX_PACKET];
} packet_reader;

static float gain_number(int index)
{
    return LEAST_GAIN * exp2f((float)index / 2);
}

/* Adds how well each gain predicts the bits of the packet's key. */
static void score_gains(const symbol_view *view, const located_packet *packet, uint64_t key,
                        float scores[GAINS])
{
    const uint64_t bits =
        key ^ packet_key_whitening(packet->number) ^ (packet->is_inverted ? UINT64_MAX : 0);
    for (int i = 0; i < PACKET_KEY_BITS; i++) {
        const float value = view_value(view, packet->start + FRAMING_BITS - 1 - i);
        const float agreement = (bits >> i & 1) != 0 ? value : -value;
        for (int gain = 0; gain < GAINS; gain++) {
            scores[gain] += log1pf(MOST_SUPPORT * tanhf(gain_number(gain) * agreement / 2));
        }
    }
}

/* The values around a flow's first packet give its steady level. */
static symbol_view levelled(const packet_reader *reader, symbol_view view, level_kind kind,
                            const located_packet *first)
{
    const packet_flow *flow = search_flow(reader->search, first->flow);
    const int64_t length = flow_length(flow) * maths_min(flow->count, MEASURED_PACKETS);
    level_view(&view, kind, reader->followed, first->start, first->start + length);
    return view;
}

static void measure_soft_flow(const packet_reader *reader, size_t first)
{
    const packet_search *search = reader->search;
    const located_packet *leader = search_packet(search, first);
    const packet_flow *flow = search_flow(search, leader->flow);
    flow_link *link = &reader->links[leader->flow];
    const symbol_view plain = link->view;
    float best = -INFINITY;
    for (level_kind kind = 0; kind < LEVEL_KINDS; kind++) {
        const symbol_view view = levelled(reader, plain, kind, leader);
        float scores[GAINS] = {0};
        for (size_t i = first; i < search_packet_count(search) && i < first + MEASURED_PACKETS;
             i++) {
            if (search_packet(search, i)->flow == leader->flow) {
                score_gains(&view, search_packet(search, i), flow->key, scores);
            }
        }
        for (int gain = 0; gain < GAINS; gain++) {
            const float score =
                scores[gain] - (kind == LEVEL_STEADY ? (float)LEVEL_STEADY_MARGIN : 0);
            if (score > best) {
                best = score;
                link->view = view;
                link->gain = gain_number(gain);
            }
        }
    }
}

static void measure_links(const packet_reader *reader, symbol_view view)
{
    const packet_search *search = reader->search;
    for (size_t i = 0; i < search_packet_count(search); i++) {
        const uint32_t flow = search_packet(search, i)->flow;
        flow_link *link = &reader->links[flow];
        if (link->view.row != NULL) {
            continue;
        }
        link->view = view;
        link->gain = view.row->has_llrs ? 1 : (float)flow_error_cost(search_flow(search, flow));
        if (reader->followed != NULL) {
            measure_soft_flow(reader, i);
        }
    }
}

/* `slip` more symbols came before the part for which it holds. */
typedef struct alignment {
    int64_t slip;
    bool is_inverted;
    segment_kind kind;
} alignment;

static bool keep_llrs(packet_reader *reader, const located_packet *packet, int64_t first,
                      int64_t end, segment_kind kind)
{
    track *target = reader->links[packet->flow].target;
    const uint32_t position =
        packet->number * air_unit_payload(target->framing) + (uint32_t)(first - FRAMING_BITS);
    return first >= end || track_append_whitened(target, (segment){.first = position,
                                                                   .count = (uint32_t)(end - first),
                                                                   .kind = kind,
                                                                   .llrs = reader->llrs + first});
}

/* The bits of a packet that came within its room, in one alignment. */
typedef struct bit_range {
    int64_t first, end;
} bit_range;

static bit_range read_alignment(packet_reader *reader, const located_packet *packet, int64_t room,
                                alignment fit)
{
    const flow_link *link = &reader->links[packet->flow];
    const bit_range bits = {
        FRAMING_BITS + (fit.slip < 0 ? -fit.slip : 0),
        maths_clamp(room - fit.slip, 0, flow_length(search_flow(reader->search, packet->flow)))};
    const int polarity = fit.is_inverted ? -1 : 1;
    for (int64_t at = bits.first; at < bits.end; at++) {
        const int64_t symbol = packet->start + fit.slip + at;
        if (fit.kind == SEGMENT_SOUND) {
            const bool is_one = bits_get(reader->search->row->signs, (size_t)symbol) != 0;
            reader->llrs[at] = (int8_t)(polarity * (is_one ? LLR_OF_SOUND : -LLR_OF_SOUND));
        } else {
            reader->llrs[at] =
                llr_from_nats((float)polarity * link->gain * view_value(&link->view, symbol));
        }
    }
    return bits;
}

/* The chance that `passed` of so many slips lie within this share of their extent. */
static float chance_of_slips(int64_t passed, int64_t slips, float along)
{
    float chance = 1;
    for (int64_t i = 0; i < slips; i++) {
        chance *= i < passed ? along * (float)(slips - i) / (float)(i + 1) : 1 - along;
    }
    return chance;
}

/* Bytes or symbols may have slipped one at a time. */
static int64_t changes_in(packet_extent extent, const located_packet *packet)
{
    const int64_t steps = llabs(extent.slip) / (extent.slip % 8 == 0 ? 8 : 1);
    if (steps > 1 && steps < MAX_ALIGNMENTS) {
        return steps;
    }
    return steps != 0 || extent.ends_inverted != packet->is_inverted;
}

/* Keeps packet `place` of an extent in each alignment on the way to that of its end, and then
 * their average. */
static bool keep_uncertain(packet_reader *reader, located_packet packet, packet_extent extent,
                           int64_t place)
{
    const int64_t changes = changes_in(extent, &packet);
    const int64_t skipped = (extent.room - extent.slip) / extent.packets * place;
    const int64_t length = flow_length(search_flow(reader->search, packet.flow));
    packet.start += skipped;
    packet.number += (uint32_t)place;
    memset(reader->average, 0, (size_t)length * sizeof *reader->average);
    bool has_memory = true;
    for (int64_t i = 0; i <= changes && has_memory; i++) {
        const bool is_last = i == changes;
        alignment fit = {is_last ? extent.slip : extent.slip * i / changes,
                         is_last ? extent.ends_inverted : packet.is_inverted, SEGMENT_MIDDLE};
        if (place == 0 && (i == 0 || (is_last && extent.packets == 1))) {
            fit.kind = is_last ? SEGMENT_TAIL : SEGMENT_HEAD;
        }
        const bit_range bits = read_alignment(reader, &packet, extent.room - skipped, fit);
        has_memory = keep_llrs(reader, &packet, bits.first, bits.end, fit.kind);
        for (int64_t at = bits.first; at < bits.end; at++) {
            const float within = ((float)(at - bits.first) + 0.5F) / (float)(bits.end - bits.first);
            const float along = ((float)place + within) / (float)extent.packets;
            reader->average[at] +=
                chance_of_slips(i, changes, along) * reader->mean_signs[(uint8_t)reader->llrs[at]];
        }
    }
    const float trust = place == 0 ? TRUST_IN_AVERAGE : CHANCE_OF_UNSEEN;
    for (int64_t at = FRAMING_BITS; at < length; at++) {
        reader->llrs[at] = llr_from_mean_sign(trust * fmaxf(fminf(reader->average[at], 1), -1));
    }
    return has_memory && keep_llrs(reader, &packet, FRAMING_BITS, length, SEGMENT_AVERAGE);
}

static bool keep_packet(packet_reader *reader, size_t index)
{
    const located_packet *packet = search_packet(reader->search, index);
    const packet_flow *flow = search_flow(reader->search, packet->flow);
    const packet_extent extent = extent_of(reader->search, reader->shapes, index);
    /* One damaged packet in 64 passes its check. */
    const bool is_sound = packet->check_holds && extent.own_room >= flow_length(flow) &&
                          8 * flow->checked >= flow->count;
    const bool is_on_grid = is_sound || changes_in(extent, packet) == 0;
    bool has_memory = true;
    if (is_on_grid) {
        const alignment fit = {0, packet->is_inverted, is_sound ? SEGMENT_SOUND : SEGMENT_DAMAGED};
        const bit_range bits = read_alignment(reader, packet, extent.own_room, fit);
        has_memory = keep_llrs(reader, packet, bits.first, bits.end, fit.kind);
    }
    for (int64_t place = is_on_grid; place < extent.packets && has_memory; place++) {
        has_memory = keep_uncertain(reader, *packet, extent, place);
    }
    return has_memory;
}

/* A flow goes on in a new track whenever another station has heard it. */
static track *track_for(const packet_reader *reader, const located_packet *packet, buffer *tracks)
{
    const symbol_row *row = reader->links[packet->flow].view.row;
    const packet_flow *flow = search_flow(reader->search, packet->flow);
    const int64_t place = packet->start + 8 * MAX_STRIPPED;
    const frame_origin origin = row_origin(row, place);
    track **target = &reader->links[packet->flow].target;
    if (*target == NULL || strcmp((*target)->origin.station, origin.station) != 0) {
        *target =
            track_add(tracks, row, place, (air_framing){.packet_size = packet_key_size(flow->key)});
    }
    track *found = *target;
    if (found != NULL) {
        found->format = row->format == AIR_BITS ? AIR_PACKETS : row->format;
        found->label = flow->key & LABEL_MASK;
        found->uncertain_bits = flow_uncertain_bits(flow);
        found->is_tentative = flow->is_tentative;
        found->span.end = row_address(row, packet->start + flow_length(flow));
        origin_join(&found->origin, &origin);
    }
    return found;
}

static bool can_be_placed(const packet_flow *flow, const located_packet *packet)
{
    const air_framing framing = {.packet_size = packet_key_size(flow->key)};
    return framing.packet_size <= AIR_MAX_PACKET &&
           (packet->number + (uint64_t)MAX_UNSEEN) * air_unit_payload(framing) <= UINT32_MAX;
}

bool packets_keep(const packet_search *search, symbol_view view, buffer *tracks)
{
    packet_reader *reader = codec_resize(NULL, 1, sizeof *reader);
    if (reader == NULL) {
        return false;
    }
    bool needs_level = false;
    for (size_t i = 0; i < search_packet_count(search); i++) {
        needs_level |= !search_packet(search, i)->check_holds && view.row->values != NULL &&
                       !view.row->has_llrs;
    }
    reader->search = search;
    reader->shapes = shapes_measure(search);
    reader->links = codec_alloc(search_flow_count(search), sizeof *reader->links);
    reader->followed = needs_level ? level_follow(view.row) : NULL;
    for (int llr = INT8_MIN; llr <= INT8_MAX; llr++) {
        reader->mean_signs[(uint8_t)llr] = llr_mean_sign((float)llr);
    }
    bool has_memory = reader->shapes != NULL && reader->links != NULL &&
                      (reader->followed != NULL || !needs_level);
    if (has_memory) {
        measure_links(reader, view);
    }
    for (size_t i = 0; i < search_packet_count(search) && has_memory; i++) {
        const located_packet *packet = search_packet(search, i);
        if (can_be_placed(search_flow(search, packet->flow), packet)) {
            has_memory =
                track_for(reader, packet, tracks) != NULL &&
                (!row_owns(view.row, packet->start + 8 * MAX_STRIPPED) || keep_packet(reader, i));
        }
    }
    free(reader->shapes);
    free(reader->links);
    free(reader->followed);
    free(reader);
    return has_memory;
}
