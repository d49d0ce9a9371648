/* Finds the packets in a row, whatever their size and whatever lies between them. */
#ifndef RADIO_FORMS_PACKET_SYNC_H
#define RADIO_FORMS_PACKET_SYNC_H

#include "radio/forms/packet/flow.h"

typedef enum search_depth {
    SEARCH_BYTES,   /* only at whole bytes */
    SEARCH_SAMPLE,  /* at every symbol, but for high numbers */
    SEARCH_SYMBOLS, /* at every symbol */
    SEARCH_STRIPPED /* and at whole bytes for packets without their start */
} search_depth;

/* Leaves the packets in the order of the row. False if memory runs out. */
bool locate_packets(packet_search *search, search_depth depth);

#endif
