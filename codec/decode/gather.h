/* Adds up all receptions of one codeword, to a log-likelihood ratio for each channel bit. */
#ifndef CODEC_DECODE_GATHER_H
#define CODEC_DECODE_GATHER_H

#include "codec/decode/evidence.h"

typedef struct heard_codeword {
    int16_t *llrs; /* the caller frees them */
    uint32_t count;
    /* In bits, over all that arrived; then over the first N alone, and how many of those came. */
    double information, planned_information;
    uint32_t planned_heard;
} heard_codeword;

/* Threads may call it side by side. False when memory runs out. */
bool gather_codeword(const evidence *all, uint32_t number, heard_codeword *heard);

#endif
