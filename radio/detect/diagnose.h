/* Says what a capture without a picture looks like, and what to do about it. */
#ifndef RADIO_DETECT_DIAGNOSE_H
#define RADIO_DETECT_DIAGNOSE_H

#include "radio/receive/state/window.h"

/* From the capture's first window. NULL if memory runs out. */
const char *diagnose_capture(const air_window *window);

#endif
