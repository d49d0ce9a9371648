/* Lets the compiler leave out what a microcontroller's sender never needs, or cannot afford. */
#ifndef CODEC_BASE_BUILD_H
#define CODEC_BASE_BUILD_H

#ifndef CODEC_IN_SENDER
#define CODEC_IN_SENDER 0
#endif

#endif
