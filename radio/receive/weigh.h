/* Weighs evidence again, by those of its bits whose true values have become known: first the
 * header's, then those of each codeword that checks out. */
#ifndef RADIO_RECEIVE_WEIGH_H
#define RADIO_RECEIVE_WEIGH_H

#include "radio/file_layout.h"
#include "radio/receive/pictures/portions.h"

typedef struct weighing {
    int8_t *values; /* the caller frees them once it is done with the list */
    bool is_uneven; /* more known bits would be of use */
} weighing;

/* `known` has the first channel bits of each codeword, or none. The items get new values, and a
 * clean packet with a wrong bit becomes a damaged one. False if memory runs out. */
bool weigh_portions(portion_list list, const air_layout *layout, const codec_words *known,
                    weighing *result);

#endif
