/* Finds the packets in a row and places their payload. */
#ifndef RADIO_FORMS_PACKET_FIND_H
#define RADIO_FORMS_PACKET_FIND_H

#include "radio/symbols/row.h"

void packets_read(symbol_row *row, track_store *store);

/* The bytes of the packets in a row. */
typedef struct packet_survey {
    size_t found, whole; /* the second: half for passing the check, half for ending at the next */
} packet_survey;

packet_survey packets_survey(const symbol_row *row, bool at_any_symbol, track_store *store);

#endif
