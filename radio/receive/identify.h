/* Finds out which picture each segment belongs to, from the evidence of all captures together. */
#ifndef RADIO_RECEIVE_IDENTIFY_H
#define RADIO_RECEIVE_IDENTIFY_H

#include "radio/receive/store.h"

/* It works only on the transmissions that something new has come for. */
void identify_segments(evidence_store *store);

#endif
