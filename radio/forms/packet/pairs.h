/* Flows whose packets all have errors, or lack their start. Each of these looks for two free places
 * that are likely to be packets of one flow, and follows them. False if memory runs out. */
#ifndef RADIO_FORMS_PACKET_PAIRS_H
#define RADIO_FORMS_PACKET_PAIRS_H

#include "radio/forms/packet/candidates.h"

/* Wrong bits between two keys that need nothing else to back them. */
enum { CLOSE_KEYS = 8 };

bool pairs_of_near_keys(packet_search *search, const buffer *candidates);
bool pairs_without_numbers(packet_search *search);

#endif
