/* What the generator of the codes and the kernels that decode them have to agree on. */
#ifndef CODEC_KERNELS_SHAPES_H
#define CODEC_KERNELS_SHAPES_H

#include <stdbool.h>
#include <stdint.h>

/* Bits move through the code in groups of this many, one to a lane. Part of the format. */
enum { LANES = 16 };

/* Recursive codes by their octal feedback and feedforward polynomials. */
typedef enum trellis_kind {
    TRELLIS_13_15,
    TRELLIS_23_35,
    TRELLIS_37_21,
    TRELLIS_KINDS
} trellis_kind;

/* Bit i of a polynomial is its coefficient of D^i. */
typedef struct trellis_shape {
    uint32_t memory, feedback, feedforward, period;
} trellis_shape;

static inline trellis_shape trellis_shape_of(trellis_kind kind)
{
    return kind == TRELLIS_13_15   ? (trellis_shape){3, 0x0D, 0x0B, 7}
           : kind == TRELLIS_23_35 ? (trellis_shape){4, 0x19, 0x17, 15}
                                   : (trellis_shape){4, 0x1F, 0x11, 5};
}

#endif
