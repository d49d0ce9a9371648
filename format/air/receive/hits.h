/* Finds frames of marks in raw bytes, whatever their sample type. */
#ifndef FORMAT_AIR_RECEIVE_HITS_H
#define FORMAT_AIR_RECEIVE_HITS_H

#include "format/air/receive/window.h"
#include "format/buffer.h"

typedef struct mark_hit {
    /* The first mark of a frame, as a bit of the window counted from each byte's MSB. For a soft
     * sample it is the sign. */
    size_t address;
    air_format format;
    uint32_t cell_kind;
} mark_hit;

/* Appends them to `hits` in the order of their addresses. False if memory runs out. */
bool hits_find(const air_window *window, buffer *hits);

#endif
