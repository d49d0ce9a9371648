/* Finds the packets in a row, whatever their size and whatever lies between them. */
#ifndef RADIO_FORMS_PACKET_SYNC_H
#define RADIO_FORMS_PACKET_SYNC_H

#include "radio/forms/packet/flow.h"

/* Leaves them in the order of the row. It also looks for packets without their first bytes if the
 * link `may_strip` those. False if memory runs out. */
bool sync_packets(packet_search *search, bool may_strip);

#endif
