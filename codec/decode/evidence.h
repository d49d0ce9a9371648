/* All receptions of a picture, sorted by codeword, and what each one's values are worth. */
#ifndef CODEC_DECODE_EVIDENCE_H
#define CODEC_DECODE_EVIDENCE_H

#include "codec/base/maths.h"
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
    bool is_sliced;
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

/* Calibrates each reception on the coded header. NULL when memory runs out. */
evidence *evidence_open(const codec_request *request);
void evidence_close(evidence *all);
/* How many of the first bits of a codeword of `planned` bits are worth looking at. */
uint32_t evidence_extent(const evidence *all, uint32_t number, uint32_t planned);

/* The part of a span that lies below `limit`. */
static inline uint32_t evidence_count_below(const codec_span *span, uint32_t limit)
{
    return span->offset < limit ? maths_min(span->count, limit - span->offset) : 0;
}

/* Refines the calibrations on a codeword that checked out. False when memory runs out. */
bool evidence_learn(evidence *all, uint32_t number, const uint8_t *source);
/* From the sums of heard_codeword's figures over codewords with `planned_bits` channel bits. */
codec_channel evidence_channel(const evidence *all, double planned_information,
                               uint64_t planned_heard, uint64_t planned_bits);

#endif
