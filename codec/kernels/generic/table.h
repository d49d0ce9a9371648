/* Builds every kernel on the vector functions that the including file has defined. */
#include "codec/kernels/generic/features.h"
#include "codec/kernels/generic/likelihood.h"

/* These build on the two above. */
#include "codec/kernels/generic/chain.h"
#include "codec/kernels/generic/check_nodes.h"
#include "codec/kernels/generic/planes.h"
#include "codec/kernels/generic/predict.h"
#include "codec/kernels/generic/rows.h"
#include "codec/kernels/generic/trellis.h"

/* And this on the network's. */
#include "codec/kernels/generic/convolve.h"

#define KERNEL_TABLE(table_name)                                                                   \
    {                                                                                              \
        .name = (table_name), .soft_bits = soft_bits, .fold = fold,                                \
        .trellis = {trellis_13_15, trellis_23_35, trellis_37_21}, .unfold = unfold,                \
        .chain = chain, .weigh_risk = weigh_risk, .decide = decide,                                \
        .extract_features = extract_features, .predict = predict, .convolve = convolve,            \
        .take_magnitudes = take_magnitudes, .priors = priors,                                      \
        .correct_magnitudes = correct_magnitudes, .correct_signs = correct_signs,                  \
        .take_bits = take_bits, .lift = lift, .lift_whole = lift_whole, .split = split,            \
        .merge = merge, .scale = scale, .mix = mix                                                 \
    }
