/* A reception without a header as bytes, so that a later receiver can go on with it. spec/air.md
 * has their layout. */
#ifndef RADIO_RECEIVE_SCRAP_H
#define RADIO_RECEIVE_SCRAP_H

#include "codec/base/error.h"
#include "radio/receive/store.h"

/* The segments are those of one reception, sorted. */
void scrap_write(const evidence_store *store, segment_list segments, buffer *bytes);
/* Adds it as a capture of its own. */
jscc_status scrap_read(byte_cursor bytes, evidence_store *store, jscc_error *error);

#endif
