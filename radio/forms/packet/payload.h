/* Turns located packets into LLRs. */
#ifndef RADIO_FORMS_PACKET_PAYLOAD_H
#define RADIO_FORMS_PACKET_PAYLOAD_H

#include "radio/evidence/track.h"
#include "radio/forms/packet/flow.h"
#include "radio/symbols/view.h"

/* Appends a track for each flow and station. The search was made on the signs of this view. False
 * if memory runs out. */
bool packets_keep(const packet_search *search, symbol_view view, buffer *tracks);

#endif
