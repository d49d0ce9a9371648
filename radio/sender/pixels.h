/* A camera's pixels as red, green and blue. */
#ifndef RADIO_SENDER_PIXELS_H
#define RADIO_SENDER_PIXELS_H

#include "radio/sender/jscc-sender.h"

static inline uint8_t pixels_clip(int32_t value)
{
    return (uint8_t)(value < 0 ? 0 : (value > UINT8_MAX ? UINT8_MAX : value));
}

size_t pixels_row_size(jscc_sender_input input, uint32_t width);
/* Gives the row with a byte for each component: the row itself, or else `rgb` filled in. */
const uint8_t *pixels_unpack(jscc_sender_input input, const uint8_t *row, uint32_t width,
                             uint8_t *rgb);
/* In place, from Y, Cb and Cr. */
void pixels_from_ycc(uint8_t *row, uint32_t width);

#endif
