/* Stretches of stream whose own lead did not decode. */
#ifndef FORMAT_AIR_RECEIVE_STATE_ORPHANS_H
#define FORMAT_AIR_RECEIVE_STATE_ORPHANS_H

#include "format/air/receive/state/store.h"

/* Gives orphans the leads that the tracks from `first` on have, or that decode from several of them
 * together. */
void orphans_label(track_store *store, size_t first);

#endif
