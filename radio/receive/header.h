/* From segments to the header that they carry. */
#ifndef RADIO_RECEIVE_HEADER_H
#define RADIO_RECEIVE_HEADER_H

#include "radio/receive/store.h"

/* Whether a sender would have given this picture the track's label. It also notes if the picture is
 * refused. */
bool header_fits(evidence_store *store, known_picture *picture, const track *heard);

/* Each of these gives the store a picture that fits the label of the first segment, or returns
 * false. Failures are charged to the store's work. */

/* The other segments may have other labels. */
bool header_decode(evidence_store *store, segment_list list);
/* For sound packets of several pictures with one label, in any order. */
bool header_untangle(evidence_store *store, segment_list list);

/* The header's bits within a segment, by their numbers in its codeword. */
typedef struct header_bits {
    air_ratio ratio;
    uint64_t first, end;
} header_bits;

header_bits header_bits_in(const segment *item);

static inline int8_t header_llr(const segment *item, const header_bits *bits, uint64_t number)
{
    return item->llrs[ratio_place(bits->ratio, number) - item->first];
}

#endif
