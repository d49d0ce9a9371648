/* What the decoder's networks will charge for a coefficient, as a sum of terms that depend on its
 * neighbours. Zeros have no terms: what they cost is put down to the coefficients beside them, so
 * that the work of an estimate follows the budget and not the picture's size. */
#ifndef CODEC_LIGHT_COSTS_H
#define CODEC_LIGHT_COSTS_H

#include <stdint.h>

/* A kind is the sum of these: by level, 0 for the finest, 1 for the next and 2 for any other. */
enum { LOW_BAND_KIND = 3, CHROMA_KIND = 4, LAST_PLANE_KIND = 8 };

enum { COST_BITS = 5 }; /* after the point */

/* A coefficient is new in the plane of its first 1, and old below. Counts are of neighbours that
 * are significant before the present round, and are capped. */
typedef struct cost_table {
    int16_t new_near[2][3][6];         /* in a plane's second round; beside it; further out */
    int16_t new_relatives[2][2][3][2]; /* any near; its parent; siblings; other components */
    int16_t new_peers[3][7];           /* near; those around it that are new too */
    int16_t new_kind[16];
    int16_t new_signs[2][2][5];  /* as sign_near, by all that are significant in this plane */
    int16_t old_bit[2][3][2];    /* in the last plane; planes since it was new; the bit */
    int16_t old_near[2][9];      /* older than one plane; near ones that have this plane */
    int16_t old_relatives[2][5]; /* the same; such siblings and other components */
    int16_t old_kind[16];
    int16_t sign_near[2][2][5]; /* in HH; along or across the edges; signs that agree */
    int16_t sign_kind[16];      /* with any near in place of the last plane */
    int16_t block[16];          /* for 1024 positions, with its top plane in that place */
} cost_table;

/* Made by tests/train/fit_light_costs.py. */
extern const cost_table light_costs;

#endif
