/* Frames in a station's log, where text spells their bytes: in hexadecimal, in base64, as numbers,
 * or as letters with escapes. */
#ifndef RADIO_LINK_LOG_H
#define RADIO_LINK_LOG_H

#include "radio/link/page.h"

/* From the first bytes of any capture. A few lines are enough. */
log_dialect log_dialect_of(const uint8_t *head, size_t size);
/* Fills an empty list from a stretch of the capture, and leaves it empty for binary data. A line
 * that the stretch cuts gives a cut frame. `wanted` is AIR_HEX (which takes in numbers and
 * escapes), AIR_BASE64 or AIR_ANY, and the list's format becomes the one that spelled the most
 * bytes. */
void log_read_frames(const log_dialect *dialect, const uint8_t *bytes, size_t size,
                     air_format wanted, frame_list *list);

#endif
