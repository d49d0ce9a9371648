/* Finds the packets in a row: see air_form. */
#ifndef RADIO_FORMS_PACKET_FIND_H
#define RADIO_FORMS_PACKET_FIND_H

#include "radio/evidence/track.h"

bool packet_find(const symbol_row *row, buffer *tracks);
bool packet_survey(const symbol_row *row, size_t *bytes);

#endif
