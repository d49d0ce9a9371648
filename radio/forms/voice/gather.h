/* Cells by their positions to a reception of their picture. */
#ifndef RADIO_FORMS_VOICE_GATHER_H
#define RADIO_FORMS_VOICE_GATHER_H

#include "format/file/file.h"

/* The segments are of one transmission. They may overlap, and then add up. `model` has the
 * reception's notes. */
jscc_status voice_add_reception(jscc_file *file, const buffer *segments, reception model,
                                jscc_error *error);

#endif
