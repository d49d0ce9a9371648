/* Finds a known stream again where there is too little of it for the search: beside a cut. */
#ifndef RADIO_FORMS_STREAM_PROBE_H
#define RADIO_FORMS_STREAM_PROBE_H

#include "radio/forms/stream/lock.h"

enum { PROBE_CELLS = 48 };

/* Tries every cell near the lock's on the PROBE_CELLS cells' worth of symbols from `first` on, and
 * moves the lock, which has to know the lead, into them if one fits. */
bool probe_lock(stream_lock *lock, int64_t first);

#endif
