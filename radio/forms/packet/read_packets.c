/* Turns located packets into LLRs.
 *
 * A packet that slipped is kept in each alignment that a part of it may have. radio/receive/weigh
 * finds out later which part has which. */
#include "codec/base/maths.h"
#include "radio/forms/packet/flow.h"
#include "radio/symbols/gain.h"

#include <string.h>

/* The chance that a packet is there, where one is due whose framing was not seen. */
#define CHANCE_OF_UNSEEN 0.3F
/* A packet may have slipped in other ways than its length suggests. */
#define TRUST_IN_AVERAGE 0.98F

/* How the symbols of a flow are read, and where they go. */
typedef struct flow_link {
    symbol_view view;
    bool is_measured;
    track *target;
} flow_link;

typedef struct packet_reader {
    const packet_search *search;
    flow_shape *shapes;
    flow_link *links;
    float *gains; /* for each packet, from its values to nats */
    float gain;   /* that of the present one */
    gain_meter meter;
    float mean_signs[256]; /* for each LLR */
    /* For the bits of one packet, counted with its framing. */
    int8_t llrs[8 * AIR_MAX_PACKET];
    float average[8 * AIR_MAX_PACKET];
} packet_reader;

/* The pilots of a packet are the bits of its key. */
static void add_pilots(gain_meter *meter, const located_packet *packet, uint64_t key)
{
    const uint64_t bits =
        key ^ packet_key_whitening(packet->number) ^ (packet->is_inverted ? UINT64_MAX : 0);
    gain_step step = {0};
    for (int i = 0; i < PACKET_KEY_BITS; i++) {
        const bool is_one = (bits >> (PACKET_KEY_BITS - 1 - i) & 1) != 0;
        step.pilots[i % 2] = (pilot_bit){packet->start + KEY_AT + i, is_one ? 1 : -1};
        if (i % 2 != 0) {
            LIST_ADD(&meter->steps, step);
        }
    }
}

/* For the flow that starts with packet number `first`. */
static void measure_soft_flow(packet_reader *reader, size_t first)
{
    enum { STEPS = PACKET_KEY_BITS / 2 }; /* in a packet */
    const packet_list *packets = &reader->search->packets;
    const uint32_t flow = packets->items[first].flow;
    gain_meter *meter = &reader->meter;
    meter->steps.count = 0;
    for (size_t i = first; i < packets->count; i++) {
        if (packets->items[i].flow == flow) {
            add_pilots(meter, &packets->items[i], reader->search->flows.items[flow].key);
        }
    }
    gain_measure(meter, &reader->links[flow].view);
    for (size_t i = first, done = 0; i < packets->count && !meter->steps.failed; i++) {
        if (packets->items[i].flow == flow) {
            done += STEPS;
            reader->gains[i] = meter->steps.items[done - 1].gain;
        }
    }
}

static void measure_links(packet_reader *reader, symbol_view view)
{
    const packet_search *search = reader->search;
    for (size_t i = 0; i < search->flows.count; i++) {
        reader->links[i].view = view;
    }
    for (size_t i = 0; i < search->packets.count; i++) {
        const uint32_t flow = search->packets.items[i].flow;
        if (view.row->values == NULL) {
            reader->gains[i] = (float)flow_error_cost(&search->flows.items[flow]);
        } else if (!reader->links[flow].is_measured) {
            reader->links[flow].is_measured = true;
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

static void keep_llrs(packet_reader *reader, const located_packet *packet, int64_t first,
                      int64_t end, segment_kind kind)
{
    track *target = reader->links[packet->flow].target;
    const uint32_t position =
        packet->number * air_unit_payload(target->framing) + (uint32_t)(first - FRAMING_BITS);
    if (first < end) {
        track_append(
            target,
            (segment){position, (uint32_t)(end - first), kind, .llrs = reader->llrs + first}, true);
    }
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
        maths_clamp(room - fit.slip, 0, flow_length(&reader->search->flows.items[packet->flow]))};
    const int polarity = fit.is_inverted ? -1 : 1;
    for (int64_t at = bits.first; at < bits.end; at++) {
        const int64_t symbol = packet->start + fit.slip + at;
        if (fit.kind == SEGMENT_CHECKED) {
            const bool is_one = bits_get(reader->search->row->signs, (size_t)symbol) != 0;
            reader->llrs[at] = (int8_t)(polarity * (is_one ? LLR_OF_CHECKED : -LLR_OF_CHECKED));
        } else {
            reader->llrs[at] =
                llr_from_nats((float)polarity * gain_apply(&link->view, reader->gain, symbol));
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
static void keep_uncertain(packet_reader *reader, located_packet packet, packet_extent extent,
                           int64_t place)
{
    const int64_t changes = changes_in(extent, &packet);
    const int64_t skipped = (extent.room - extent.slip) / extent.packets * place;
    const int64_t length = flow_length(&reader->search->flows.items[packet.flow]);
    packet.start += skipped;
    packet.number += (uint32_t)place;
    memset(reader->average, 0, (size_t)length * sizeof *reader->average);
    for (int64_t i = 0; i <= changes; i++) {
        const bool is_last = i == changes;
        alignment fit = {is_last ? extent.slip : extent.slip * i / changes,
                         is_last ? extent.ends_inverted : packet.is_inverted, SEGMENT_MIDDLE};
        if (place == 0 && (i == 0 || (is_last && extent.packets == 1))) {
            fit.kind = is_last ? SEGMENT_TAIL : SEGMENT_HEAD;
        }
        const bit_range bits = read_alignment(reader, &packet, extent.room - skipped, fit);
        keep_llrs(reader, &packet, bits.first, bits.end, fit.kind);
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
    keep_llrs(reader, &packet, FRAMING_BITS, length, SEGMENT_AVERAGE);
}

static void keep_packet(packet_reader *reader, size_t index)
{
    const located_packet *packet = &reader->search->packets.items[index];
    const packet_flow *flow = &reader->search->flows.items[packet->flow];
    const packet_extent extent = extent_of(reader->search, reader->shapes, index);
    /* One damaged packet in 64 passes its check. */
    const bool is_checked = packet->check_holds && extent.own_room >= flow_length(flow) &&
                            8 * flow->checked >= flow->count;
    const bool is_on_grid = is_checked || changes_in(extent, packet) == 0;
    reader->gain = reader->gains[index];
    if (is_on_grid) {
        const alignment fit = {0, packet->is_inverted,
                               is_checked ? SEGMENT_CHECKED : SEGMENT_DAMAGED};
        const bit_range bits = read_alignment(reader, packet, extent.own_room, fit);
        keep_llrs(reader, packet, bits.first, bits.end, fit.kind);
    }
    for (int64_t place = is_on_grid; place < extent.packets; place++) {
        keep_uncertain(reader, *packet, extent, place);
    }
}

/* A flow goes on in a new track whenever another station has heard it. */
static track *track_for(const packet_reader *reader, const located_packet *packet,
                        track_list *tracks)
{
    const symbol_row *row = reader->links[packet->flow].view.row;
    const packet_flow *flow = &reader->search->flows.items[packet->flow];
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

void packets_keep(const packet_search *search, symbol_view view, track_list *tracks)
{
    SCOPED packet_reader *reader = codec_alloc(1, sizeof *reader);
    SCOPED flow_shape *shapes = shapes_measure(search);
    SCOPED flow_link *links = codec_alloc(search->flows.count, sizeof *links);
    SCOPED float *gains = codec_alloc(search->packets.count, sizeof *gains);
    if (reader == NULL || shapes == NULL || links == NULL || gains == NULL) {
        tracks->failed = true;
        return;
    }
    reader->search = search;
    reader->shapes = shapes;
    reader->links = links;
    reader->gains = gains;
    for (int llr = INT8_MIN; llr <= INT8_MAX; llr++) {
        reader->mean_signs[(uint8_t)llr] = llr_mean_sign((float)llr);
    }
    measure_links(reader, view);
    tracks->failed |= reader->meter.steps.failed;
    for (size_t i = 0; i < search->packets.count; i++) {
        const located_packet *packet = &search->packets.items[i];
        if (can_be_placed(&search->flows.items[packet->flow], packet) &&
            track_for(reader, packet, tracks) != NULL &&
            row_owns(view.row, packet->start + 8 * MAX_STRIPPED)) {
            keep_packet(reader, i);
        }
    }
    gain_meter_release(&reader->meter);
}
