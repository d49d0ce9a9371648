/* Weighs evidence again, by those of its bits whose true values have become known: first the
 * header's, then those of each codeword that checks out. */
#ifndef RADIO_RECEIVE_WEIGH_H
#define RADIO_RECEIVE_WEIGH_H

#include "radio/evidence/track.h"
#include "radio/file_layout.h"

typedef struct weighing {
    int8_t *llrs;   /* the caller frees them once it is done with the segments */
    bool is_uneven; /* more known bits would be of use */
} weighing;

/* `known` has the first channel bits of each codeword, or none. The segments get new LLRs, and a
 * sound packet with a wrong bit becomes a damaged one. False if memory runs out. */
bool weigh_segments(const buffer *segments, const air_layout *layout, const codec_words *known,
                    weighing *result);

#endif
