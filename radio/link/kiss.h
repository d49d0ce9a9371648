/* KISS, in which a TNC hands frames to a computer. */
#ifndef RADIO_LINK_KISS_H
#define RADIO_LINK_KISS_H

#include "radio/link/frames.h"

enum {
    KISS_END = 0xC0,
    KISS_ESCAPE = 0xDB,
    KISS_ESCAPED_END = 0xDC,
    KISS_ESCAPED_ESCAPE = 0xDD,
    KISS_DATA = 0x00,
    KISS_TIMESTAMP = 0x09
};

/* Fills an empty list with the KISS frames in the bytes of other frames, without their command
 * bytes. Each has the time of the last timestamp frame before it. There are none unless the bytes
 * look like KISS. */
void kiss_read_frames(const frame_list *outer, frame_list *list);

#endif
