/* Where each packet ends. One that fails its check ends where its frame does, or where the next one
 * starts. If that is not where it usually is, symbols were lost or added somewhere within. */
#include "radio/forms/packet/flow.h"

#include "codec/base/memory.h"

#include <stdlib.h>

enum { MAX_PASSED_OVER = 64 };

static const packet_flow *flow_at(const packet_search *search, size_t index)
{
    return &search->flows.items[search->packets.items[index].flow];
}

/* Up to the first symbol that came of the next packet, or 0 where none follows. */
static int64_t room_to_next(const packet_search *search, size_t index)
{
    for (size_t next = index + 1; next < search->packets.count && next < index + MAX_PASSED_OVER;
         next++) {
        if (!flow_at(search, next)->is_tentative) {
            return search->packets.items[next].start + 8 * flow_at(search, next)->stripped -
                   search->packets.items[index].start;
        }
    }
    return 0;
}

/* The symbols up to the next packet or to the end of the frame, whichever comes first. */
static int64_t room_at(const packet_search *search, const flow_shape *shape, size_t index)
{
    const int64_t start = search->packets.items[index].start;
    const bool keeps_to_frames = shape->continuing < 2 || 2 * shape->continuing < shape->crossing;
    const int64_t next = room_to_next(search, index);
    const int64_t own =
        keeps_to_frames ? room_in_frame(search->row, start) : search->row->count - start;
    return next != 0 && next < own ? next : own;
}

/* The end of the row says nothing of where a packet ends. */
static bool is_bounded(const packet_search *search, size_t index, int64_t room)
{
    return search->packets.items[index].start + room < search->row->count;
}

/* A majority vote, in which packets that pass their check outweigh the others. */
static void vote_on_room(const packet_search *search, flow_shape *shape, size_t index)
{
    const int64_t room = room_at(search, shape, index);
    int64_t weight = room == flow_length(flow_at(search, index)) ? 8 : 1;
    weight = search->packets.items[index].check_holds ? 64 : weight;
    if (is_bounded(search, index, room)) {
        shape->usual_votes += room == shape->usual_room ? weight : -weight;
        shape->usual_room = shape->usual_votes < 0 ? room : shape->usual_room;
        shape->usual_votes = llabs(shape->usual_votes);
    }
}

flow_shape *shapes_measure(const packet_search *search)
{
    flow_shape *shapes = codec_alloc(search->flows.count, sizeof *shapes);
    const size_t count = shapes != NULL ? search->packets.count : 0;
    for (size_t i = 0; i < count; i++) {
        const located_packet *packet = &search->packets.items[i];
        const int64_t room = room_in_frame(search->row, packet->start);
        const int64_t length = flow_length(flow_at(search, i));
        shapes[packet->flow].crossing += room < length;
        shapes[packet->flow].continuing +=
            room < length &&
            (packet->check_holds || 2 * room < length || room_to_next(search, i) == length);
    }
    for (size_t i = 0; i < count; i++) {
        vote_on_room(search, &shapes[search->packets.items[i].flow], i);
    }
    for (size_t i = 0; i < count; i++) {
        flow_shape *shape = &shapes[search->packets.items[i].flow];
        const int64_t room = room_at(search, shape, i);
        shape->measured += is_bounded(search, i, room);
        shape->regular += is_bounded(search, i, room) && room == shape->usual_room;
    }
    return shapes;
}

packet_extent extent_of(const packet_search *search, const flow_shape *shapes, size_t index)
{
    const located_packet *packet = &search->packets.items[index];
    const flow_shape *shape = &shapes[packet->flow];
    const bool is_regular = shape->regular >= 2 && 8 * shape->regular >= shape->measured;
    const int64_t length = flow_length(flow_at(search, index));
    const int64_t usual = is_regular ? shape->usual_room : length;
    const int64_t room = room_at(search, shape, index);
    const bool has_next = index + 1 < search->packets.count && packet[1].flow == packet->flow;
    const bool is_followed = has_next && room_to_next(search, index) == room;
    const int64_t ahead = has_next ? (int64_t)packet[1].number - packet->number : 0;
    packet_extent extent = {room, room, 1, 0,
                            is_followed ? packet[1].is_inverted : packet->is_inverted};
    /* Where the next packet is about on the grid of this one, those between are there too. */
    if (ahead > 1 && ahead <= MAX_UNSEEN) {
        const int64_t distance = packet[1].start - packet->start;
        const int64_t slip = distance == ahead * length ? 0 : distance - ahead * usual;
        if (llabs(slip) < (is_followed ? 8 * MAX_ALIGNMENTS : 1)) {
            return (packet_extent){room, distance, ahead, slip, extent.ends_inverted};
        }
    }
    const int64_t slip = room - usual;
    if (is_bounded(search, index, room) && (is_regular || llabs(slip) <= 8 * MAX_ALIGNMENTS) &&
        (slip < length / 2 || (is_followed && ahead == 1))) {
        extent.slip = slip;
    }
    return extent;
}
