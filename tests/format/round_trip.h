/* What must hold for any picture and options, for the property test and the fuzz target. */
#ifndef TESTS_FORMAT_ROUND_TRIP_H
#define TESTS_FORMAT_ROUND_TRIP_H

#include "format/base/buffer.h"

enum { ROUND_TRIP_CHOICES = 16 };

/* The first ROUND_TRIP_CHOICES bytes choose a picture's shape and the options, and any further ones
 * are its samples. Ends the program where encoding, writing, reading and decoding go wrong. */
void round_trip(byte_cursor choices, uint32_t longest_side);

#endif
