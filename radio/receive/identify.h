/* Finds out which picture each track belongs to, from the evidence of all captures together. */
#ifndef RADIO_RECEIVE_IDENTIFY_H
#define RADIO_RECEIVE_IDENTIFY_H

#include "radio/receive/state/store.h"

/* Gives orphans their labels and tracks their headers, where it can. */
void identify_tracks(track_store *store, const jscc_settings *settings);

#endif
