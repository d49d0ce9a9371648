/* Stretches of stream whose own lead did not decode. */
#ifndef RADIO_RECEIVE_STATE_ORPHANS_H
#define RADIO_RECEIVE_STATE_ORPHANS_H

#include "radio/receive/state/store.h"

/* Gives orphans the leads that the tracks from `first` on have, or that decode from several of them
 * together. */
void orphans_label(track_store *store, size_t first);

#endif
