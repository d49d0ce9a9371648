/* What differs with the compiler and its target. */
#ifndef CODEC_BASE_BUILD_H
#define CODEC_BASE_BUILD_H

/* Lets the compiler leave out what a microcontroller's sender never needs, or cannot afford. */
#ifndef CODEC_IN_SENDER
#define CODEC_IN_SENDER 0
#endif

/* To GCC for MinGW, plain `printf` means Microsoft's, without %zu. */
#if defined(__MINGW32__) && !defined(__clang__)
#define CODEC_PRINTF(at, first) __attribute__((format(gnu_printf, at, first)))
#else
#define CODEC_PRINTF(at, first) __attribute__((format(printf, at, first)))
#endif

#endif
