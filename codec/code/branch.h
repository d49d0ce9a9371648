/* One branch of a code as tables, which is how the decoder needs it. */
#ifndef CODEC_CODE_BRANCH_H
#define CODEC_CODE_BRANCH_H

#include "codec/base/arena.h"
#include "codec/code/graph.h"

typedef struct code_branch {
    uint32_t *first_edge; /* for each stage, and one more */
    uint32_t *edges;      /* group * LANES + rotation */
} code_branch;

/* False when memory runs out. */
bool code_branch_build(const code_graph *graph, uint32_t number, memory_arena *arena,
                       code_branch *branch);

#endif
