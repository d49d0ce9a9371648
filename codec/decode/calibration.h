/* Learns one reception's channel from channel bits whose true values are known: first the
 * header's, then those of each codeword that checks out. */
#ifndef CODEC_DECODE_CALIBRATION_H
#define CODEC_DECODE_CALIBRATION_H

#include "codec/header/channel.h"
#include "codec/kernels/kernels.h"

enum {
    /* Sizes 0 to 128 are those of soft values; hard bits have one of their own. */
    HARD_SIZE = 129,
    VALUE_SIZES,
    /* The ratio of a bit in a channel that has shown no error at all. */
    FLAWLESS_LLR = 12 * LLR_UNIT
};

typedef struct value_tally {
    /* By size, and by whether the value's sign was right or wrong. */
    uint64_t seen[VALUE_SIZES][2];
} value_tally;

/* The ratio that a value of each size gives for the bit that its sign says. */
typedef struct calibration {
    int16_t llr[VALUE_SIZES];
} calibration;

/* `typical_size` is the mean of the reception's soft values, for when none has been checked. */
calibration calibration_fit(const value_tally *tally, double typical_size);
uint64_t calibration_checked(const value_tally *tally);
/* The channel that the tally shows, apart from any erasures. */
codec_channel calibration_channel(const value_tally *tally, bool is_sliced);

#endif
