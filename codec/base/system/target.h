/* Which of this folder's implementations of threads.h is compiled. */
#ifndef CODEC_BASE_SYSTEM_TARGET_H
#define CODEC_BASE_SYSTEM_TARGET_H

#if defined(_WIN32)
#define SYSTEM_THREADS_WINDOWS
#elif (defined(__wasm__) && !defined(__wasm_atomics__)) || !__has_include(<pthread.h>)
#define SYSTEM_THREADS_NONE
#else
#define SYSTEM_THREADS_POSIX
#endif

#endif
