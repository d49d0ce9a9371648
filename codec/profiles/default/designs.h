/* The default profile's tables of codes, which both of its encoders choose from. */
#ifndef CODEC_PROFILES_DEFAULT_DESIGNS_H
#define CODEC_PROFILES_DEFAULT_DESIGNS_H

#include "codec/model/designs.h"

#include "codec/kernels/shapes.h"

/* The rows are: short layers of magnitudes and of signs; signs; sparse magnitudes, from nearly sure
 * bits to open ones; and dense layers, by rising density. */
enum { FIRST_SIGN_CLASS = 2, FIRST_SPARSE_CLASS = 4, FIRST_DENSE_CLASS = 9, TRAINED_CLASSES = 14 };
/* The rows of joint layers are: short ones; three ranges of density, each by rising openness; and
 * dense ones. Signs are open bits, so here a denser layer is harder to start on. */
enum {
    FIRST_MIDDLE_JOINT_CLASS = 5,
    FIRST_HIGH_JOINT_CLASS = 8,
    FIRST_DENSE_JOINT_CLASS = 10,
    JOINT_CLASSES = 15,
    /* Where those ranges begin, in thousandths of a bit of entropy for each source bit. */
    MIDDLE_JOINT_DENSITY = 200,
    HIGH_JOINT_DENSITY = 320
};

enum {
    /* In thousandths. The table's figures rest on few specimens, and miss the rare sources that a
     * code suits badly. */
    TRAINED_TAIL_OVERHEAD = 1010,
    TRAINED_OVERHEAD_PER_OCTAVE = 400,
    TRAINED_LEAST_EXPANSION = 16
};

/* 0 for a layer that is not dense, and else its class, counted from 1. */
static inline uint32_t trained_dense_rank(uint32_t entropy, uint32_t length)
{
    static const uint8_t from_percent[] = {42, 58, 72, 84, 93};
    uint32_t rank = 0;
    while (rank < sizeof from_percent && 100 * entropy >= from_percent[rank] * length) {
        rank++;
    }
    return rank;
}

#define TRAINED_TRELLIS TRELLIS_13_15

/* Made by tests/train/design_codes.c. */
extern const code_design trained_designs[TRAINED_CLASSES][DESIGN_COLUMNS];
extern const code_design joint_designs[JOINT_CLASSES][DESIGN_COLUMNS];

#endif
