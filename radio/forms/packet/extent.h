/* Where each packet ends. One that is not sound ends where its frame does, or where the next one
 * starts. If that is not where it usually is, symbols were lost or added somewhere within. */
#ifndef RADIO_FORMS_PACKET_EXTENT_H
#define RADIO_FORMS_PACKET_EXTENT_H

#include "radio/forms/packet/flow.h"

/* A packet is kept in so many alignments at most, and an extent has at most so many packets. */
enum { MAX_ALIGNMENTS = 8, MAX_UNSEEN = 8 };

/* How a flow lies in the row. */
typedef struct flow_shape {
    uint32_t crossing, continuing; /* packets that pass the end of a frame, and that go on there */
    int64_t usual_room, usual_votes;
    uint32_t measured, regular;
} flow_shape;

/* From one packet that was seen to the next. */
typedef struct packet_extent {
    int64_t own_room; /* the symbols that can be the first packet's */
    int64_t room;
    int64_t packets; /* those after the first had their framing hit */
    int64_t slip;    /* symbols that were gained on the way */
    bool ends_inverted;
} packet_extent;

/* One for each flow, to release with free(). NULL if memory runs out. */
flow_shape *shapes_measure(const packet_search *search);
packet_extent extent_of(const packet_search *search, const flow_shape *shapes, size_t index);

#endif
