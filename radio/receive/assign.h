/* Labels repeat, and a tag is only a few bits. So a segment goes to the picture whose header it
 * agrees with, and not to any whose label it has. */
#ifndef RADIO_RECEIVE_ASSIGN_H
#define RADIO_RECEIVE_ASSIGN_H

#include "radio/receive/store.h"

typedef enum assign_rule {
    ASSIGN_STRICTLY, /* whatever disagrees is left without a picture */
    ASSIGN_FINALLY   /* only what damage cannot explain is */
} assign_rule;

/* The segments have one label, and are in the order of hearing. Sets the picture of each. */
void assign_segments(evidence_store *store, segment_list list, assign_rule rule);

#endif
