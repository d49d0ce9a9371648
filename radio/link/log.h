/* Frames in a station's log, where text spells their bytes: in hexadecimal, in base64, as numbers,
 * or as letters with escapes. */
#ifndef RADIO_LINK_LOG_H
#define RADIO_LINK_LOG_H

#include "radio/link/frames.h"

/* What only the head of a log tells. */
typedef struct log_dialect {
    /* Bytes in a code unit: 1, 2 or 4. A stretch has to start at a multiple of it. */
    size_t unit_size;
    bool is_big_endian;
    /* From the heading of a table. Columns count from 1, and are 0 where it names none. */
    char separator;
    size_t time_column, station_column;
} log_dialect;

/* From the first bytes of any capture. A few lines are enough. */
log_dialect log_dialect_of(const uint8_t *head, size_t size);
/* Fills an empty list from a stretch of the capture, and leaves it empty for binary data. A line
 * that the stretch cuts gives a cut frame. `wanted` is AIR_HEX (which takes in numbers and
 * escapes), AIR_BASE64 or AIR_ANY, and the list's format becomes the one that spelled the most
 * bytes. */
void log_read_frames(const log_dialect *dialect, const uint8_t *bytes, size_t size,
                     air_format wanted, frame_list *list);

#endif
