/* The tail-biting recursive code of rate 1. */
#ifndef CODEC_CODE_RECURSIVE_H
#define CODEC_CODE_RECURSIVE_H

#include "codec/kernels/shapes.h"

/* Replaces the input of one circular trellis of LANES * `stages` stages by its output. Bit l of
 * word s is stage l * `stages` + s. Returns false if no state closes the circle, which can happen
 * only when `stages` is a multiple of the code's period. */
bool recursive_encode(trellis_shape shape, uint16_t *words, uint32_t stages);

#endif
