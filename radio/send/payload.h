/* The bits of a file's codewords that some units carry. */
#ifndef RADIO_SEND_PAYLOAD_H
#define RADIO_SEND_PAYLOAD_H

#include "format/file/file.h"
#include "radio/framing/units.h"

/* Fills in the bits of an excerpt for each codeword. `has_top_up` if any goes past the plan. */
jscc_status payload_fill(const air_excerpt *excerpts, const jscc_file *file, bool has_top_up,
                         const jscc_settings *settings, jscc_error *error);
/* Selects the units, and fills in the excerpts. Release them on failure too. */
jscc_status payload_prepare(air_transmission *transmission, const jscc_file *file, uint32_t first,
                            uint32_t count, const jscc_settings *settings, jscc_error *error);
void payload_release(air_transmission *transmission);

#endif
