/* The packets of one transmission share a key. From any two of them the others are found, with as
 * many wrong bits as those before have shown. */
#ifndef RADIO_FORMS_PACKET_FLOW_H
#define RADIO_FORMS_PACKET_FLOW_H

#include "radio/framing/packet.h"
#include "radio/symbols/row.h"

enum {
    FRAMING_BITS = 8 * AIR_PACKET_FRAMING,
    KEY_AT = PACKET_NUMBER_BITS + PACKET_CHECK_BITS,
    /* Bytes that a link may take off a packet's start: its number, its check and part of its size.
     */
    MAX_STRIPPED = 4
};
#define NO_FAMILY UINT32_MAX
#define KEY_MASK ((UINT64_C(1) << PACKET_KEY_BITS) - 1)

typedef struct located_packet {
    int64_t start; /* a symbol of the row */
    uint32_t number;
    uint32_t family;
    uint8_t errors; /* in its number and key */
    bool is_inverted, check_holds;
} located_packet;

typedef struct packet_family {
    uint64_t key;
    int32_t votes[PACKET_KEY_BITS]; /* for a 1 */
    uint32_t stripped;
    int64_t stride;                  /* from one packet to the next, as last seen */
    uint32_t count, errors, checked; /* the last: how many pass their check */
    bool is_guess;                   /* so few packets that they may be noise */
} packet_family;

typedef struct packet_search {
    const symbol_row *row;
    bool keeps_to_bytes;
    buffer packets, families;
    uint32_t *owners; /* for each byte: the packet that starts in it, counted from 1 */
} packet_search;

/* The owner of the bytes within a faultless packet. */
#define WITHIN_PACKET UINT32_MAX

/* False if memory runs out. Release it in any case. */
bool search_open(packet_search *search, const symbol_row *row);
void search_release(packet_search *search);

static inline uint32_t *search_owner(const packet_search *search, int64_t start)
{
    return &search->owners[(start + 8 * MAX_STRIPPED) / 8];
}

static inline packet_family *search_family(const packet_search *search, size_t index)
{
    return BUFFER_ITEMS(&search->families, packet_family) + index;
}

static inline size_t search_family_count(const packet_search *search)
{
    return BUFFER_COUNT(&search->families, packet_family);
}

/* Without the processor's instruction, the compiler's own is a call. */
static inline int count_ones(uint64_t bits)
{
    bits -= bits >> 1 & UINT64_C(0x5555555555555555);
    bits = (bits & UINT64_C(0x3333333333333333)) + (bits >> 2 & UINT64_C(0x3333333333333333));
    return (int)(((bits + (bits >> 4)) & UINT64_C(0x0F0F0F0F0F0F0F0F)) *
                     UINT64_C(0x0101010101010101) >>
                 56);
}

static inline uint32_t number_at(const symbol_row *row, int64_t start, bool is_inverted)
{
    const uint64_t signs = row_peek(row, start) ^ (is_inverted ? UINT64_MAX : 0);
    return (uint32_t)(signs >> (64 - PACKET_NUMBER_BITS)) ^ PACKET_NUMBER_WHITENING;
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

/* Where a packet lies that is as far from the end of the next frame (or the one before) that is
 * long enough; `start` where there is none. */
int64_t place_in_next_frame(const symbol_row *row, int64_t start, int direction);
/* The distance of two packets, or its share for each number if those between have room there. */
int64_t stride_between(located_packet a, located_packet b, uint64_t key);
/* Of the bits of the framing that a family has. */
int family_bits(const packet_family *family);
/* The bits of the key that the packets do not agree on, up to a few. */
uint64_t family_doubts(const packet_family *family);

/* Founds a family like `model` on these packets, unless there is one with their key, and finds the
 * rest of it. One that could be chance is forgotten again. */
void family_found(packet_search *search, const located_packet *seeds, size_t count,
                  packet_family model);
/* Adds a packet to a family, and those that it leads to. */
void family_extend(packet_search *search, located_packet seed);
/* Keeps one packet as a family of its own, if its check holds. */
void family_of_one(packet_search *search, located_packet packet, bool is_guess);

#endif
