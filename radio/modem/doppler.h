/* Channel estimation along time: a Wiener filter for the Doppler spread that the pilots show. */
#ifndef RADIO_MODEM_DOPPLER_H
#define RADIO_MODEM_DOPPLER_H

#include "radio/modem/window.h"

/* Steps on the scales of spread and of SNR. Each search starts from the last one's result. */
typedef struct doppler_model {
    int spread;
    int snr;
} doppler_model;

/* Wide enough for a channel that a rough clock makes turn. */
#define DOPPLER_FIRST_GUESS ((doppler_model){.spread = 6, .snr = 3})

/* Fills smoothed, time_leak and time_noise_gain. At least one cycle must have been heard. */
void doppler_smooth(symbol_window *window, doppler_model *model);

#endif
