/* Frames as text: in hexadecimal or base64, bare, in dumps, or among the fields of an export. */
#ifndef RADIO_LINK_LOG_H
#define RADIO_LINK_LOG_H

#include "radio/link/frames.h"

/* Fills an empty list with those that are written in this format, AIR_HEX or AIR_BASE64. */
void text_read_frames(const air_window *window, air_format format, frame_list *list);

#endif
