/* The time and the station that a log gives for a frame. */
#ifndef RADIO_LINK_ORIGIN_H
#define RADIO_LINK_ORIGIN_H

#include "radio/link/page.h"

/* If the line is the heading of a table, notes its columns and returns true. */
bool origin_read_heading(text_run line, log_dialect *dialect);
/* Of the frame at `data`, from its JSON object or else from its line. */
frame_origin origin_of(const log_page *page, text_run line, text_run data);

#endif
