/* Finds the streams in a row: see air_form. */
#ifndef RADIO_FORMS_STREAM_STREAMS_H
#define RADIO_FORMS_STREAM_STREAMS_H

#include "radio/evidence/track.h"

bool stream_find(const symbol_row *row, buffer *tracks);
bool stream_survey(const symbol_row *row, size_t *bytes);

#endif
