/* Reads a window in every way that it could be meant, and places what each way shows. */
#ifndef FORMAT_AIR_RECEIVE_READINGS_H
#define FORMAT_AIR_RECEIVE_READINGS_H

#include "format/air/receive/state/store.h"
#include "format/air/receive/state/window.h"

/* It uses up the window's bytes. */
void readings_try_all(air_window *window, track_store *store);

#endif
