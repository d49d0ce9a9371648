/* All receptions of a picture, turned into one log-likelihood ratio for each channel bit. */
#ifndef CODEC_DECODE_EVIDENCE_H
#define CODEC_DECODE_EVIDENCE_H

#include "codec/codec.h"
#include "codec/decode/calibration.h"
#include "codec/model/llr.h"

typedef struct evidence_entry {
    const codec_span *span;
    size_t reception;
} evidence_entry;

typedef struct reception_state {
    value_tally tally;
    double typical_size;
    calibration scale;
} reception_state;

typedef struct evidence {
    const codec_header *header;
    llr_tables tables;
    reception_state *receptions;
    size_t reception_count;
    /* The spans by codeword number; `first_entry` has one more item than there are codewords. */
    evidence_entry *entries;
    size_t *first_entry;
} evidence;

typedef struct heard_codeword {
    int16_t *llrs; /* the caller frees them */
    uint32_t count;
    /* In bits, over all that arrived; then over the first N alone, and how many of those came. */
    double information, planned_information;
    uint32_t planned_heard;
} heard_codeword;

/* Calibrates each reception on the coded header. NULL when memory runs out. */
evidence *evidence_open(const codec_request *request);
void evidence_close(evidence *all);
/* Threads may call it side by side. False when memory runs out. */
bool evidence_gather(const evidence *all, uint32_t number, heard_codeword *heard);
/* Refines the calibrations on a codeword that checked out. False when memory runs out. */
bool evidence_learn(evidence *all, uint32_t number, const uint8_t *source);
/* From the sums of heard_codeword's figures over codewords with `planned_bits` channel bits. */
codec_channel evidence_channel(const evidence *all, double planned_information,
                               uint64_t planned_heard, uint64_t planned_bits);

#endif
