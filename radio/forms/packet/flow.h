/* The stages of the search for packets. A flow is the packets of a row that share a key, up to
 * their bit errors. */
#ifndef RADIO_FORMS_PACKET_FLOW_H
#define RADIO_FORMS_PACKET_FLOW_H

#include "radio/evidence/track.h"
#include "radio/framing/packet.h"
#include "radio/symbols/row.h"
#include "radio/symbols/view.h"

enum {
    FRAMING_BITS = 8 * AIR_PACKET_FRAMING,
    KEY_AT = PACKET_NUMBER_BITS + PACKET_CHECK_BITS,
    /* Bytes that a link may take off a packet's start: the number, the check and some of the size.
     */
    MAX_STRIPPED = 4
};
#define NO_FLOW UINT32_MAX
#define KEY_MASK ((UINT64_C(1) << PACKET_KEY_BITS) - 1)

typedef struct located_packet {
    int64_t start; /* a symbol of the row */
    uint32_t number;
    uint32_t flow;
    uint8_t errors; /* in its number and key */
    bool is_inverted, check_holds;
} located_packet;

typedef struct packet_flow {
    uint64_t key;
    int32_t votes[PACKET_KEY_BITS]; /* for each bit of the key: its ones less its zeros */
    uint32_t stripped;              /* bytes that the link takes off each packet's start */
    int64_t stride;                 /* from one packet to the next, as last seen */
    uint32_t count, checked;        /* its packets, and those that pass their check */
    uint32_t errors;                /* wrong bits in their numbers and keys */
    /* How many had a wrong first byte, second byte, and end of their framing. */
    uint32_t wrong_starts[2], wrong_ends;
    uint32_t successor; /* the flow that it turned out to be a part of, counted from 1 */
    bool is_tentative;  /* so few packets that they may be noise */
} packet_flow;

typedef LIST_OF(located_packet) packet_list;

/* `flows.failed` says that memory ran out, and there are no packets then. */
typedef struct packet_search {
    const symbol_row *row;
    int pitch;            /* packets start at multiples of so many symbols */
    int64_t noisy_sample; /* in symbols: see is_in_sample() */
    int64_t tries_left;   /* for following flows, so that no input takes long */
    packet_list packets;
    LIST_OF(packet_flow) flows;
    /* For each byte: the packet that starts in it, counted from 1. NULL until there is a flow. */
    uint32_t *owners;
} packet_search;

/* The owner of the bytes within a packet that passed its check. */
#define WITHIN_PACKET UINT32_MAX

/* ---- flow.c ---- */

packet_search search_open(const symbol_row *row, int pitch, int64_t noisy_sample);
void search_release(packet_search *search);

/* NO_FLOW if memory runs out. */
uint32_t flow_open(packet_search *search, packet_flow model);
/* Gives a place to the packet's flow, unless another explains it with as few errors. */
bool flow_claim(packet_search *search, located_packet packet);
void flow_drop(const packet_search *search, located_packet *packet);

/* How many bits of the framing a flow has, and how many of those a packet has wrong. */
int flow_bits(const packet_flow *flow);
int flow_errors(const symbol_row *row, const packet_flow *flow, located_packet packet);
/* In nats: how unlikely one wrong bit is, by those that the flow has shown. */
double flow_error_cost(const packet_flow *flow);
/* The bits of the label that the packets do not agree on, up to a few. */
uint64_t flow_uncertain_bits(const packet_flow *flow);

bool search_check_holds(const packet_search *search, located_packet packet, uint32_t size);
/* Tries the checks of the packets from number `first` on. */
void search_check_packets(const packet_search *search, size_t first);

static inline uint32_t search_owner(const packet_search *search, int64_t start)
{
    return search->owners != NULL ? search->owners[(start + 8 * MAX_STRIPPED) / 8] : 0;
}

static inline bool search_is_free(const packet_search *search, int64_t start)
{
    return search_owner(search, start) == 0;
}

/* In symbols, as it was sent. */
static inline int64_t flow_length(const packet_flow *flow)
{
    return 8 * (int64_t)packet_key_size(flow->key);
}

/* Without the processor's instruction, the compiler's own is a call. */
static inline int count_ones(uint64_t bits)
{
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    bits = (bits + (bits >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F);
    return (int)(bits * UINT64_C(0x0101010101010101) >> 56);
}

static inline uint32_t number_at(const symbol_row *row, int64_t start, bool is_inverted)
{
    const uint64_t signs = row_peek(row, start) ^ (is_inverted ? UINT64_MAX : 0);
    return (uint32_t)(signs >> (64 - PACKET_NUMBER_BITS)) ^ PACKET_NUMBER_WHITENING;
}

/* With the number as it reads. */
static inline located_packet packet_at(const symbol_row *row, int64_t start, bool is_inverted)
{
    return (located_packet){
        .start = start, .number = number_at(row, start, is_inverted), .is_inverted = is_inverted};
}

/* Supposing that the packet has its number. */
static inline uint64_t key_at(const symbol_row *row, located_packet packet)
{
    const uint64_t signs =
        row_peek(row, packet.start + KEY_AT) ^ (packet.is_inverted ? UINT64_MAX : 0);
    return signs >> (64 - PACKET_KEY_BITS) ^ packet_key_whitening(packet.number);
}

static inline bool can_start_at(const symbol_row *row, int64_t start)
{
    return start >= -8 * MAX_STRIPPED && start + FRAMING_BITS < row->count;
}

/* The symbols from a packet's start to the end of the frame that holds its framing. */
static inline int64_t room_in_frame(const symbol_row *row, int64_t start)
{
    const int64_t last_byte = (start + FRAMING_BITS) / 8 - 1;
    return (row->frames != NULL ? 8 * (int64_t)frames_find(row->frames, last_byte)->end
                                : row->count) -
           start;
}

/* ---- candidates.c ---- */

/* A low number counts if it reads without an error, and one of the first even with a few. */
enum { LOW_NUMBERS = 1 << 11, FIRST_NUMBER_BITS = 6, FIRST_NUMBERS = 1 << FIRST_NUMBER_BITS };

typedef struct candidate {
    uint64_t key;
    int32_t start;
    uint32_t number : PACKET_NUMBER_BITS, is_inverted : 1;
    uint32_t corrected : 2; /* how many bits of the number were taken to be wrong */
} candidate;

typedef LIST_OF(candidate) candidate_list;

/* Those of one polarity with low numbers are in the order of the row. */
candidate_list candidates_find(const packet_search *search);

/* One pair of packets leads to all the others, so the slower searches are made only in samples of
 * a row. One lies in its middle, and the others follow at this distance. */
enum { SAMPLE_PERIOD = 1 << 21 };

static inline bool is_in_sample(const symbol_row *row, int64_t symbol, int64_t length)
{
    return (uint64_t)(symbol - (row->count - length) / 2) % SAMPLE_PERIOD < (uint64_t)length;
}

static inline located_packet packet_of(const candidate *item)
{
    return (located_packet){
        .start = item->start, .number = item->number, .is_inverted = item->is_inverted};
}

/* ---- pairs.c ---- */

/* Wrong bits between two keys that need nothing else to back them. */
enum { CLOSE_KEYS = 8 };

/* Each looks for two free places that are likely to be packets of one flow, and follows them. */
void pairs_of_near_keys(packet_search *search, const candidate_list *candidates);
/* Where the row is bytes as they were sent: packets with any number, or without their first bytes.
 */
void pairs_in_bytes(packet_search *search);

/* ---- follow.c ---- */

/* Goes on from each packet from number `first` on, and then tries their checks. */
void follow_packets(packet_search *search, size_t first);
/* Opens a flow like `model` with these packets, and follows it. One that could be chance is
 * forgotten again. */
void follow_seeds(packet_search *search, const located_packet *seeds, size_t count,
                  packet_flow model);

/* Where a packet would start in the next frame that is long enough, or in the one before, if it lay
 * as far from that frame's end as this one does. `start` where there is no such frame. */
int64_t place_in_next_frame(const symbol_row *row, int64_t start, int direction);
/* From one packet to the next: the distance of these two, divided among any that are missing
 * between them. */
int64_t stride_between(located_packet a, located_packet b, uint64_t key);

/* ---- sync.c ---- */

/* Leaves the packets in the order of the row. `is_bytes` if the row holds a link's bytes as they
 * came. */
void sync_packets(packet_search *search, bool is_bytes);

/* ---- extent.c ---- */

/* A packet is kept in so many alignments at most, and an extent has at most so many packets. */
enum { MAX_ALIGNMENTS = 8, MAX_UNSEEN = 8 };

/* How a flow lies in the row. */
typedef struct flow_shape {
    uint32_t crossing, continuing; /* packets that pass the end of a frame, and that go on there */
    int64_t usual_room, usual_votes; /* the symbols that most packets have, by a majority vote */
    uint32_t measured, regular; /* packets whose end was seen, and those of them with that room */
} flow_shape;

/* From one packet that was seen to the next. */
typedef struct packet_extent {
    int64_t own_room; /* the symbols that can be the first packet's */
    int64_t room;     /* those of all its packets */
    int64_t packets;  /* those after the first had their framing hit */
    int64_t slip;     /* symbols that were gained on the way */
    bool ends_inverted;
} packet_extent;

/* One for each flow, to release with free(). NULL if memory runs out. */
flow_shape *shapes_measure(const packet_search *search);
packet_extent extent_of(const packet_search *search, const flow_shape *shapes, size_t index);

/* ---- read_packets.c ---- */

/* Appends a track for each flow and station. The search was made on the signs of this view. */
void packets_keep(const packet_search *search, symbol_view view, track_list *tracks);

#endif
