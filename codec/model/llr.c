#include "codec/model/llr.h"

#include "codec/base/maths.h"

void llr_tables_init(llr_tables *tables)
{
    const double ratio = maths_exp2(-1.0 / LLR_UNIT);
    double odds = 1;
    for (int32_t llr = 0; llr <= LLR_TABLE_LIMIT; llr++) {
        odds = llr < LLR_TABLE_LIMIT ? odds : 0;
        const double cost = maths_log2(1 + odds);
        tables->one[LLR_TABLE_LIMIT + llr] = (float)(odds / (1 + odds));
        tables->one[LLR_TABLE_LIMIT - llr] = (float)(1 / (1 + odds));
        tables->cost_of_zero[LLR_TABLE_LIMIT + llr] = (float)cost;
        tables->cost_of_zero[LLR_TABLE_LIMIT - llr] = (float)(cost + (double)llr / LLR_UNIT);
        odds *= ratio;
    }
}
