/* Further tries at a codeword that failed although its evidence claims to be more than enough.
 * The channel is then worse here than where it was measured: all along, or in one burst. */
#ifndef CODEC_DECODE_RETRY_H
#define CODEC_DECODE_RETRY_H

#include "codec/code/propagate.h"
#include "codec/decode/gather.h"

/* `problem` is the one that failed, on the ratios of `heard`, which this changes. False when memory
 * runs out. */
bool retry_codeword(const kernel_table *kernels, code_problem problem, heard_codeword *heard,
                    double entropy, code_solution *solution);

#endif
