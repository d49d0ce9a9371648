/* The default profile's table of codes, which both of its encoders choose from. */
#ifndef CODEC_PROFILES_DEFAULT_DESIGNS_H
#define CODEC_PROFILES_DEFAULT_DESIGNS_H

#include "codec/model/designs.h"

#include "codec/kernels/shapes.h"

/* The rows are: short layers of magnitudes and of signs; signs; sparse magnitudes, from nearly sure
 * bits to open ones; and dense layers, by rising density. */
enum { FIRST_SIGN_CLASS = 2, FIRST_SPARSE_CLASS = 4, FIRST_DENSE_CLASS = 9, TRAINED_CLASSES = 14 };

#define TRAINED_TRELLIS TRELLIS_13_15

/* Made by tests/train/design_codes.c. */
extern const code_design trained_designs[TRAINED_CLASSES][DESIGN_COLUMNS];

#endif
