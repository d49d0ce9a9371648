#include "codec/profiles/paper/doubt.h"

#include "codec/model/sign_evidence.h"

#include <string.h>

significance_doubt doubt_after(significance_doubt before, float one)
{
    const uint16_t newly = (uint16_t)((float)(DOUBT_SURE - before.significant) * one + 0.5F);
    return (significance_doubt){(uint16_t)(before.significant + newly), newly};
}

void doubt_tables_init(doubt_tables *tables, const context_tables *contexts, orientation band,
                       const uint16_t chances[CONTEXT_COUNT])
{
    const uint8_t(*magnitude)[NEIGHBOURHOODS] = contexts->magnitude[band];
    for (uint32_t i = 0; i < NEIGHBOURHOODS; i++) {
        tables->insignificant[i] = doubt_chance(chances[magnitude[INSIGNIFICANT][i]]);
        tables->newly[i] = doubt_chance(chances[magnitude[NEWLY_SIGNIFICANT][i]]);
        tables->sign[i] = doubt_chance(chances[contexts->sign[i]]);
    }
    tables->refined = doubt_chance(chances[magnitude[REFINED][0]]);
}

static float mix(float without, float with, float chance)
{
    return without + chance * (with - without);
}

/* Takes the mean over the neighbour of the highest bit of an index, which halves the table. */
static inline void average_out(float *table, size_t half, float chance)
{
    for (size_t i = 0; i < half; i++) {
        table[i] = mix(table[i], table[half + i], chance);
    }
}

void doubt_magnitude_chances(const doubt_tables *tables, doubt_site site, float ones[CHAIN_CASES])
{
    const significance_doubt *above = site.at - site.stride;
    const significance_doubt *below = site.at + site.stride;
    const float significant = doubt_chance(site.at->significant);
    const float newly = doubt_chance(site.at->newly);
    float table[NEIGHBOURHOODS];
    for (size_t i = 0; i < NEIGHBOURHOODS; i++) {
        table[i] = (1 - significant) * tables->insignificant[i] + newly * tables->newly[i] +
                   (significant - newly) * tables->refined;
    }
    average_out(table, SOUTH_EAST, doubt_chance(below[1].significant));
    average_out(table, NORTH_EAST, doubt_chance(above[1].significant));
    average_out(table, EAST, doubt_chance(site.at[1].significant));
    average_out(table, SOUTH, doubt_chance(below[0].significant));
    /* Where the chain holds a 1 of a neighbour, that neighbour is significant beyond doubt. */
    const significance_doubt earlier[] = {above[0], below[-1], site.at[-1], above[-1]};
    for (uint32_t rank = 0, neighbour = NORTH; neighbour < CHAIN_CASES; rank++, neighbour *= 2) {
        for (uint32_t with = neighbour; with < CHAIN_CASES; with = (with + 1) | neighbour) {
            const uint32_t without = with - neighbour;
            table[without] =
                mix(table[without], table[with], doubt_chance(earlier[rank].significant));
            table[with] = (site.reach & neighbour) != 0 ? table[with] : table[without];
        }
    }
    memcpy(ones, table, CHAIN_CASES * sizeof *ones);
}

/* The chance that a neighbour counts as signed, given its sign bit. */
static float signed_chance(significance_doubt doubt, bool is_within_reach, bool is_negative)
{
    if (!is_within_reach) {
        return 0;
    }
    return is_negative ? 1 : sign_nonzero_unless_negative(doubt_chance(doubt.significant), 0.5F);
}

float doubt_negative_chance(const doubt_tables *tables, doubt_site site, uint32_t chain_case)
{
    const uint32_t negatives = chain_case & site.reach & (NORTH | WEST);
    const float north = signed_chance(site.at[-site.stride], site.reach & NORTH, negatives & NORTH);
    const float west = signed_chance(site.at[-1], site.reach & WEST, negatives & WEST);
    const float *table = tables->sign + (negatives << SIGN_SHIFT);
    return mix(mix(table[negatives], table[negatives | NORTH], north),
               mix(table[negatives | WEST], table[NORTH | WEST], north), west);
}

void doubt_sign_chances(const doubt_tables *tables, doubt_site site, float ones[CHAIN_CASES])
{
    for (uint32_t chain_case = 0; chain_case < CHAIN_CASES; chain_case++) {
        const uint32_t signs = chain_case & (NORTH | WEST);
        ones[chain_case] = signs < chain_case ? ones[signs]
                                              : doubt_chance(site.at->significant) *
                                                    doubt_negative_chance(tables, site, signs);
    }
}
