/* Makes the file of one picture from all its segments. */
#ifndef RADIO_RECEIVE_ASSEMBLE_H
#define RADIO_RECEIVE_ASSEMBLE_H

#include "radio/receive/store.h"

/* The segments are sorted, as by receptions_sort(). */
jscc_status assemble_picture(const evidence_store *store, segment_list segments, jscc_file **file,
                             jscc_arrival *arrival, jscc_error *error);

#endif
