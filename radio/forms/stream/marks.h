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

typedef enum mark_effort {
    MARKS_STEADY,
    /* For a link that never holds still: marks of changing polarity, and chains of very short
       faultless runs. Only the middle of the row is searched. */
    MARKS_RESTLESS
} mark_effort;

/* Fills an empty list with them, in the order of their places. False if memory runs out. */
bool marks_find(const symbol_row *row, mark_effort effort, buffer *hits);

#endif
