/* Sorts evidence about positions into the spans of a reception. */
#ifndef RADIO_RECEIVE_SPANS_H
#define RADIO_RECEIVE_SPANS_H

#include "radio/evidence/track.h"
#include "radio/file_layout.h"

/* Adds segments, sorted by position, to the file as one reception with the notes of `model`. Where
 * they overlap they are summed; where all bits are equally sure they are kept as hard ones. */
jscc_status spans_add_reception(jscc_file *file, const air_layout *layout, const buffer *segments,
                                reception model, jscc_error *error);

#endif
