/* The progressive order of format 2, in which every unit holds some of the header, and the
 * layers' protection against a worse channel comes a tier late. */
#ifndef RADIO_FRAMING_STAGING_H
#define RADIO_FRAMING_STAGING_H

#include "radio/framing/layout.h"

/* Changes a progressive layout to it, where the header is short and has protection to spare. */
void staging_choose(air_layout *layout, air_picture picture);
/* Gives a planned layout this label. False if no sender would have given it to the picture. */
bool staging_adopt(air_layout *layout, air_picture picture, air_label label);

#endif
