/* Frames as text: in hexadecimal or base64, bare, in dumps, or among the fields of an export. */
#ifndef RADIO_RECEIVE_FRAMES_TEXT_H
#define RADIO_RECEIVE_FRAMES_TEXT_H

#include "radio/receive/frames/frames.h"

/* Fills an empty list with those that are written in this format, AIR_HEX or AIR_BASE64. */
void text_read_frames(const air_window *window, air_format format, frame_list *list);

#endif
