/* Cells by their positions to a reception of their picture. */
#ifndef RADIO_FORMS_VOICE_GATHER_H
#define RADIO_FORMS_VOICE_GATHER_H

#include "radio/forms/voice/listen.h"

/* The runs may overlap, and then add up. `model` has the reception's notes. */
jscc_status voice_add_reception(jscc_file *file, const cell_run *runs, size_t count,
                                bool has_residual, reception model, jscc_error *error);

#endif
