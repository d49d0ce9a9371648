/* Sorts evidence about positions into the spans of a reception. */
#ifndef RADIO_RECEIVE_SPANS_H
#define RADIO_RECEIVE_SPANS_H

#include "radio/file_layout.h"
#include "radio/receive/pictures/portions.h"

/* Adds the evidence to the file as one reception with the notes of `model`. Where pieces overlap
 * they are summed; where all bits are equally sure they are kept as hard ones. */
jscc_status spans_add_reception(jscc_file *file, const air_layout *layout, portion_list list,
                                reception model, jscc_error *error);

#endif
