/* The pieces of several tracks as one sorted list, and what they say of the coded header. */
#ifndef FORMAT_AIR_RECEIVE_PORTIONS_H
#define FORMAT_AIR_RECEIVE_PORTIONS_H

#include "format/air/receive/store.h"

typedef struct portion {
    uint32_t first, count;
    const int8_t *soft;
    bool is_damaged;
    int weight; /* if not negative, it replaces the magnitude of every value */
} portion;

typedef struct portion_list {
    portion *items;
    size_t count;
} portion_list;

/* One piece of a track. */
portion portion_of(const track *source, size_t index);
/* Of a track and its later twins, by position and without
 * exact repeats. False if memory runs out; else free() the items. */
bool portions_gather(const track_store *store, size_t start, portion_list *list);

/* Adds the values of the header's bits that have offsets below `limit` to `sums`. */
void portion_add_header(const portion *item, air_ratio header, float *sums, uint64_t limit);
/* Weighs packets by how many of the header's bits in them are wrong. False if memory runs out. */
bool portions_weigh_packets(portion_list list, air_ratio header, const buffer *packed);

#endif
