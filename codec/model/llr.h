/* Probabilities and code lengths of log-likelihood ratios, by table. */
#ifndef CODEC_MODEL_LLR_H
#define CODEC_MODEL_LLR_H

#include "codec/kernels/kernels.h"

enum { LLR_TABLE_LIMIT = 20 * LLR_UNIT };

typedef struct llr_tables {
    float one[2 * LLR_TABLE_LIMIT + 1];
    float cost_of_zero[2 * LLR_TABLE_LIMIT + 1];
} llr_tables;

void llr_tables_init(llr_tables *tables);

static inline int32_t llr_index(int32_t llr)
{
    llr = llr < -LLR_TABLE_LIMIT ? -LLR_TABLE_LIMIT : llr;
    return LLR_TABLE_LIMIT + (llr > LLR_TABLE_LIMIT ? LLR_TABLE_LIMIT : llr);
}

/* The probability of a 1; exactly 0 or 1 past the table's ends. */
static inline float llr_one(const llr_tables *tables, int32_t llr)
{
    return tables->one[llr_index(llr)];
}

/* In bits. */
static inline float llr_cost(const llr_tables *tables, int32_t llr, uint32_t bit)
{
    return tables->cost_of_zero[llr_index(bit != 0 ? -llr : llr)];
}

#endif
