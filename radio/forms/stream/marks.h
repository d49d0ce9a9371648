/* Finds a stream's marks in a row: a whole frame of them despite noise, or a few without a fault.
 */
#ifndef RADIO_FORMS_STREAM_MARKS_H
#define RADIO_FORMS_STREAM_MARKS_H

#include "radio/symbols/row.h"

typedef struct mark_hit {
    int64_t place; /* of the first mark, in the row */
    uint32_t cell_kind;
    uint32_t first_cell, cells; /* the first counted within its frame */
    bool flips;                 /* it shows only in how each mark differs from the next */
} mark_hit;

/* Appends them to `hits` in the order of their places. As a last resort it takes marks of changing
 * polarity, and far fewer faultless ones in the middle of the row. False if memory runs out. */
bool hits_find(const symbol_row *row, bool is_last_resort, buffer *hits);

#endif
