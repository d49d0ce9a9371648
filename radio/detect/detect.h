/* Reads a window in every way that it could be meant, and places what each way shows. */
#ifndef RADIO_DETECT_DETECT_H
#define RADIO_DETECT_DETECT_H

#include "radio/receive/state/store.h"
#include "radio/receive/state/window.h"

/* It uses up the window's bytes. */
void readings_try_all(air_window *window, track_store *store);

#endif
