/* A track without a header as bytes, so that a later receiver can go on with it. spec/air.md has
 * their layout. */
#ifndef RADIO_RECEIVE_SCRAP_H
#define RADIO_RECEIVE_SCRAP_H

#include "radio/receive/assemble.h"

void scrap_write(const track *source, const capture_record *capture, buffer *bytes);
/* Adds a track of the capture with this number, whose record is still empty. */
jscc_status scrap_read(byte_cursor bytes, track_store *store, size_t capture,
                       capture_record *record, jscc_error *error);

#endif
