/* Lowers the peaks of a symbol, since a transmitter is limited by those and not by its mean. */
#ifndef RADIO_MODEM_PEAKS_H
#define RADIO_MODEM_PEAKS_H

#include "radio/modem/fft.h"
#include "radio/modem/frame.h"

/* The envelope that the beacon's `peak` allows, where a carrier of power 1 has an envelope of 1. */
float peaks_limit(uint32_t peak);

/* Makes the BODY samples of a symbol from its CARRIERS cells. Only the data cells are changed. */
void peaks_make_body(const fft_table *fft, const phasor *cells, const frame_layout *layout,
                     uint32_t peak, phasor *body);

#endif
