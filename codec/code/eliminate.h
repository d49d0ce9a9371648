/* Ordered-statistics decoding, for a codeword on which belief propagation has stopped short: the
 * surest bits are trusted, and the code's equations are solved for the others. */
#ifndef CODEC_CODE_ELIMINATE_H
#define CODEC_CODE_ELIMINATE_H

#include "codec/code/branch.h"
#include "codec/code/mend.h"

typedef struct stalled_codeword {
    const code_graph *graph;
    const code_branch *branches;
    uint32_t branch_count;
    /* A log-likelihood ratio for each slot of the groups, and then for each output of each branch,
     * sent or not, at stage * LANES + lane. */
    const int16_t *beliefs;
} stalled_codeword;

/* `words` are the signs of the slots' beliefs, and are corrected. The CRC takes no part in the
 * solution, so it can still tell whether that is right. */
mend_result code_eliminate(const stalled_codeword *codeword, memory_arena *arena, uint16_t *words,
                           uint8_t *source);

#endif
