/* The pieces of several tracks as one sorted list, and what they say of the coded header. */
#ifndef FORMAT_AIR_RECEIVE_EVIDENCE_H
#define FORMAT_AIR_RECEIVE_EVIDENCE_H

#include "format/air/receive/store.h"

typedef struct evidence {
    uint32_t first, count;
    const int8_t *soft;
    bool is_damaged;
    int weight; /* if not negative, it replaces the magnitude of every value */
} evidence;

typedef struct evidence_list {
    evidence *items;
    size_t count;
} evidence_list;

/* One piece of a track. */
evidence evidence_of(const track *source, size_t index);
/* Of a track and its later twins, by position and without
 * exact repeats. False if memory runs out; else free() the items. */
bool evidence_gather(const track_store *store, size_t start, evidence_list *list);

/* Adds the values of the header's bits that have offsets below `limit` to `sums`. */
void evidence_add_header(const evidence *item, air_ratio header, float *sums, uint64_t limit);
/* Weighs packets by how many of the header's bits in them are wrong. False if memory runs out. */
bool evidence_weigh_packets(evidence_list list, air_ratio header, const buffer *packed);

#endif
