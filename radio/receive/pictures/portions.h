/* The pieces of several tracks as one sorted list. */
#ifndef RADIO_RECEIVE_PICTURES_PORTIONS_H
#define RADIO_RECEIVE_PICTURES_PORTIONS_H

#include "radio/receive/state/store.h"

typedef struct portion {
    uint32_t first, count;
    const int8_t *soft;
    piece_kind kind;
} portion;

typedef struct portion_list {
    portion *items;
    size_t count;
} portion_list;

/* One piece of a track. */
portion portion_of(const track *source, size_t index);
/* Of a track and its later twins, by position and without blends or exact repeats. False if memory
 * runs out; else free() the items. */
bool portions_gather(const track_store *store, size_t start, portion_list *list);

#endif
