/* Chooses which of a link's own framing to take off: KISS, and any header and trailer that it puts
 * around pieces of a transmission. */
#ifndef RADIO_DETECT_FRAMING_H
#define RADIO_DETECT_FRAMING_H

#include "radio/link/frames.h"

typedef struct framing_choices {
    bool kiss, plain;
    bool records; /* the plain bytes are not in frames yet, and may be records of one length */
} framing_choices;

/* Fills an empty list, unless the frames are best read as they are. False if memory runs out. */
bool framing_choose(const frame_list *outer, framing_choices choices, frame_list *inner);

#endif
