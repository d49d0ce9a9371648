/* The contexts once a plane has failed. A coefficient is then significant only with some chance, so
 * a bit's prior is the mean of the priors of all the contexts that it may have. */
#ifndef CODEC_PROFILES_PAPER_DOUBT_H
#define CODEC_PROFILES_PAPER_DOUBT_H

#include "codec/kernels/kernels.h"
#include "codec/profiles/paper/contexts.h"

enum { DOUBT_SURE = UINT16_MAX };

/* One coefficient's chances, of which DOUBT_SURE is certainty. */
typedef struct significance_doubt {
    uint16_t significant;
    uint16_t newly; /* that its first 1 was in the latest plane */
} significance_doubt;

/* One stripe group's chances of a 1, laid out as the rows of context_tables. */
typedef struct doubt_tables {
    float insignificant[NEIGHBOURHOODS], newly[NEIGHBOURHOODS], refined;
    float sign[NEIGHBOURHOODS];
} doubt_tables;

/* A coefficient in a map that is laid out as a significance_map. */
typedef struct doubt_site {
    significance_doubt *at;
    ptrdiff_t stride;
    uint32_t reach; /* the neighbours whose bits the chain holds */
} doubt_site;

static inline float doubt_chance(uint16_t fixed)
{
    return (float)fixed / DOUBT_SURE;
}

/* After one more plane, whose bit is 1 with this chance. */
significance_doubt doubt_after(significance_doubt before, float one);

void doubt_tables_init(doubt_tables *tables, const context_tables *contexts, orientation band,
                       const uint16_t chances[CONTEXT_COUNT]);
/* The chance of a 1 in each of the chain's cases. */
void doubt_magnitude_chances(const doubt_tables *tables, doubt_site site, float ones[CHAIN_CASES]);
void doubt_sign_chances(const doubt_tables *tables, doubt_site site, float ones[CHAIN_CASES]);
/* The chance that the coefficient is negative if it is not zero, given the chain's case. */
float doubt_negative_chance(const doubt_tables *tables, doubt_site site, uint32_t chain_case);

#endif
