/* A packet has no sync word, and any place reads as some number and key. The candidates are the
 * places whose number is a likely one. */
#ifndef RADIO_FORMS_PACKET_CANDIDATES_H
#define RADIO_FORMS_PACKET_CANDIDATES_H

#include "radio/forms/packet/flow.h"

/* A number below the first is taken as it reads, and one below the second despite errors. */
enum { LOW_NUMBERS = 1 << 11, FIRST_NUMBER_BITS = 6, FIRST_NUMBERS = 1 << FIRST_NUMBER_BITS };

typedef struct candidate {
    uint64_t key;
    int32_t start;
    uint32_t number : PACKET_NUMBER_BITS, is_inverted : 1;
    uint32_t mended : 2; /* how many bits of the number were taken to be wrong */
} candidate;

/* Fills an empty list. Those of one polarity with low numbers are in the order of the row. */
void candidates_find(const packet_search *search, buffer *list);

/* One pair of packets leads to all the others, so the dearer searches are made only in samples: in
 * the middle of the row, and at this distance from each other. */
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

#endif
