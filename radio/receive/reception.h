/* Sorts segments into receptions: what one station heard of one transmission in one capture. */
#ifndef RADIO_RECEIVE_RECEPTION_H
#define RADIO_RECEIVE_RECEPTION_H

#include "radio/receive/store.h"

/* By picture, then by reception, then by position. `segments` is a buffer of pointers. */
void receptions_sort(buffer *segments);

/* Of a sorted list: the segments from number `first` on that are of its picture, and of its
 * reception. */
segment_list picture_at(segment_list sorted, size_t first);
segment_list reception_at(segment_list sorted, size_t first);

/* Whether a segment of a sorted list is an exact repeat of the one before it. */
bool is_repeat(segment_list sorted, size_t index);

/* What the tracks of these segments say together, with the rest from the one that came first. It
 * has no segments. */
track tracks_summary(segment_list list);

#endif
