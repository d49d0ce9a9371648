/* The kernel that looks for a stream's marks at every bit of a capture. */
#ifndef RADIO_FORMS_STREAM_SEARCH_H
#define RADIO_FORMS_STREAM_SEARCH_H

#include "codec/kernels/kernels.h"
#include "radio/framing/stream.h"

#include <stddef.h>

enum { SEARCH_BLOCK = 64, SEARCH_THRESHOLD = 88 };

/* Takes each bit of bytes[i] with the same bit of the 126 bytes that follow at intervals of
 * `stride`, and sets that bit of hits[i] if at least SEARCH_THRESHOLD of them equal their mark, or
 * at least as many differ from it. A mark is 0 or all ones; `count` is a multiple of the block. */
typedef void search_kernel(const uint8_t *bytes, size_t count, size_t stride,
                           const uint64_t marks[STREAM_FRAME_CELLS], uint8_t *hits);

search_kernel search_plain, search_avx2, search_avx512, search_neon;

/* The one for the instruction set of the codec's kernels. */
search_kernel *search_kernel_for(const kernel_table *codec_kernels);

#endif
