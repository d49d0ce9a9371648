/* The decoder's use of the check bits: the outer parity decides on the few errors that belief
 * propagation has left, and the CRC says whether the result is right. `words` are the decisions. */
#ifndef CODEC_CODE_MEND_H
#define CODEC_CODE_MEND_H

#include "codec/base/arena.h"
#include "codec/code/checks.h"
#include "codec/kernels/kernels.h"

/* A bit with a belief of this size is never suspected. */
enum { MEND_KNOWN = 128 * LLR_UNIT };

typedef enum mend_result { MEND_FAILED, MEND_DONE, MEND_NO_MEMORY } mend_result;

static inline void checks_flip(uint16_t *words, uint32_t slot)
{
    words[slot / LANES] ^= (uint16_t)(1U << slot % LANES);
}

/* Packs the source bits and says whether the CRC holds. */
bool checks_open(const code_graph *graph, const uint16_t *words, uint8_t *source);
/* Makes the outer parity hold by flipping some of the least sure bits; false if they cannot.
 * `doubts` has a mask of the doubtful lanes of each group. */
bool checks_mend(const code_graph *graph, const int16_t *beliefs, const uint16_t *doubts,
                 uint16_t *words);
/* Looks for any two bits that make both checks hold. A turbo code's lightest codewords differ in
 * two source bits, and a decoder that has found the wrong one is sure of both. */
mend_result checks_mend_pair(const code_graph *graph, const int16_t *beliefs, memory_arena *arena,
                             uint16_t *words, uint8_t *source);

#endif
