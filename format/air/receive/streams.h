/* Finds the streams in a window and places their payload. */
#ifndef FORMAT_AIR_RECEIVE_STREAMS_H
#define FORMAT_AIR_RECEIVE_STREAMS_H

#include "format/air/receive/store.h"
#include "format/air/receive/window.h"

void streams_read(const air_window *window, track_store *store);

#endif
