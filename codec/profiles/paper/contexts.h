/* JPEG 2000's contexts as a Markov chain along the stripe scan.
 *
 * A stripe is four rows, scanned down each column in turn; a last stripe that is too short is
 * filled with known zeros. The five bits before a position then hold its neighbours to the north,
 * south-west, west and north-west, as far as they lie in the stripe. Those count as significant
 * if an upper plane or the present bit makes them so, and all others by upper planes alone. */
#ifndef CODEC_PROFILES_PAPER_CONTEXTS_H
#define CODEC_PROFILES_PAPER_CONTEXTS_H

#include "codec/transform/subbands.h"

enum {
    STRIPE_ROWS = 4,
    /* Sign contexts 5 to 9 are 0 to 4 with the bit turned over. */
    CONTEXT_KNOWN_ZERO = CODEC_MAGNITUDE_CONTEXTS,
    CONTEXT_COUNT,
    SIGN_PLANE = 0
};

/* The bits of a neighbourhood. The first four are those of the chain's cases. For a sign they say
 * which neighbours have one, and the same bits shifted by SIGN_SHIFT which are negative. */
enum {
    NORTH = 1,
    SOUTH_WEST = 2,
    WEST = 4,
    NORTH_WEST = 8,
    SOUTH = 16,
    EAST = 32,
    NORTH_EAST = 64,
    SOUTH_EAST = 128,
    NEIGHBOURHOODS = 256,
    SIGN_SHIFT = 4
};

/* What upper planes have made of a coefficient. */
typedef enum significance { INSIGNIFICANT, NEWLY_SIGNIFICANT, REFINED, ABSENT } significance;

typedef struct context_tables {
    uint8_t magnitude[4][ABSENT + 1]
                     [NEIGHBOURHOODS]; /* by orientation, significance and neighbours */
    uint8_t sign[NEIGHBOURHOODS];
} context_tables;

/* One subband's significances, with a border of INSIGNIFICANT. */
typedef struct significance_map {
    uint8_t *origin;
    ptrdiff_t stride;
    const subband *band;
} significance_map;

/* A position's context is table[known | (chain_case & reach) << shift]. */
typedef struct stripe_site {
    const uint8_t *table;
    uint32_t known, reach, shift;
} stripe_site;

void contexts_init(context_tables *tables);

/* The neighbours whose bits the chain holds. */
static inline uint32_t contexts_reach(uint32_t x, uint32_t y)
{
    const uint32_t row = y % STRIPE_ROWS;
    const uint32_t reach =
        (row > 0 ? NORTH | NORTH_WEST : 0) | WEST | (row + 1 < STRIPE_ROWS ? SOUTH_WEST : 0);
    return x > 0 ? reach : reach & NORTH;
}

static inline uint32_t contexts_pick(const stripe_site *site, uint32_t chain_case)
{
    return site->table[site->known | (chain_case & site->reach) << site->shift];
}

static inline stripe_site contexts_site(const context_tables *tables, const significance_map *map,
                                        bool is_sign, uint32_t x, uint32_t y)
{
    const uint8_t(*by_significance)[NEIGHBOURHOODS] = tables->magnitude[map->band->orientation];
    const uint8_t *at = map->origin + (ptrdiff_t)y * map->stride + x;
    if (y >= map->band->height || (is_sign && *at == INSIGNIFICANT)) {
        return (stripe_site){by_significance[ABSENT], 0, 0, 0};
    }
    const uint8_t *above = at - map->stride;
    const uint8_t *below = at + map->stride;
    const uint32_t known =
        (uint32_t)((above[0] != 0) | (below[-1] != 0) << 1 | (at[-1] != 0) << 2 |
                   (above[-1] != 0) << 3 | (below[0] != 0) << 4 | (at[1] != 0) << 5 |
                   (above[1] != 0) << 6 | (below[1] != 0) << 7);
    const uint32_t inside = contexts_reach(x, y);
    if (is_sign) {
        const uint32_t signed_neighbours = known & inside & (NORTH | WEST);
        return (stripe_site){tables->sign, signed_neighbours, signed_neighbours, SIGN_SHIFT};
    }
    return (stripe_site){by_significance[*at], known, inside, 0};
}

#endif
