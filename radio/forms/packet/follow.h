/* From the packets that a flow has to those beside them, with as many wrong bits as it has shown.
 */
#ifndef RADIO_FORMS_PACKET_FOLLOW_H
#define RADIO_FORMS_PACKET_FOLLOW_H

#include "radio/forms/packet/flow.h"

/* Goes on from each packet from number `first` on, and then tries their checks. */
void follow_packets(packet_search *search, size_t first);
/* Opens a flow like `model` with these packets, and follows it. One that could be chance is
 * forgotten again. */
void follow_seeds(packet_search *search, const located_packet *seeds, size_t count,
                  packet_flow model);

/* Where a packet lies that is as far from the end of the next frame (or the one before) that is
 * long enough; `start` where there is none. */
int64_t place_in_next_frame(const symbol_row *row, int64_t start, int direction);
/* The distance of two packets, or its share for each number if those between have room there. */
int64_t stride_between(located_packet a, located_packet b, uint64_t key);

#endif
