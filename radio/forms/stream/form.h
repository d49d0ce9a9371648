/* Finds the streams in a row: see air_form. */
#ifndef RADIO_FORMS_STREAM_FORM_H
#define RADIO_FORMS_STREAM_FORM_H

#include "radio/evidence/track.h"

void stream_find(const symbol_row *row, track_list *tracks);
void stream_survey(const symbol_row *row, row_survey *survey);

/* Gives the latest tracks without a label one that fits them: that of another stream in the list,
 * or one that decodes from several of them together. */
void stream_share_leads(track_list *tracks);

#endif
