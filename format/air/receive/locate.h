/* Finds the packets in frames, whatever their size and whatever comes before them. */
#ifndef FORMAT_AIR_RECEIVE_LOCATE_H
#define FORMAT_AIR_RECEIVE_LOCATE_H

#include "format/air/receive/frames.h"

typedef struct located_packet {
    uint64_t key;
    uint32_t number;
    uint32_t frame, start; /* the second in the list's bytes */
    bool is_clean;         /* it is whole and its check holds */
} located_packet;

/* Fills `found` with them, in the order of the frames. False if memory runs out. */
bool locate_packets(const frame_list *list, buffer *found);

#endif
