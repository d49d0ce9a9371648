/* Finds the packets in a row: see air_form. */
#ifndef RADIO_FORMS_PACKET_FORM_H
#define RADIO_FORMS_PACKET_FORM_H

#include "radio/evidence/track.h"

void packet_find(const symbol_row *row, track_list *tracks);
void packet_survey(const symbol_row *row, row_survey *survey);

#endif
