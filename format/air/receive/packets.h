/* Finds the packets in a window and places their payload. */
#ifndef FORMAT_AIR_RECEIVE_PACKETS_H
#define FORMAT_AIR_RECEIVE_PACKETS_H

#include "format/air/receive/store.h"
#include "format/air/receive/window.h"

/* The magnitudes of a packet's soft values. A damaged one is weighed again once the header's bits
 * in it can be checked. */
enum { WEIGHT_OF_CLEAN = 12 * STEPS_PER_NAT, WEIGHT_OF_DAMAGED = 3 * STEPS_PER_NAT };

void packets_read(const air_window *window, track_store *store);

#endif
