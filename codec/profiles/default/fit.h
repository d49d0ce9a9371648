/* Finds the corrections that shorten a round's code the most. */
#ifndef CODEC_PROFILES_DEFAULT_FIT_H
#define CODEC_PROFILES_DEFAULT_FIT_H

#include "codec/model/llr.h"
#include "codec/profiles/default/walk.h"

enum { FIT_BIN_WIDTH = 8, FIT_BINS = 2 * PRIOR_LIMIT / FIT_BIN_WIDTH + 1 };

typedef enum bit_role { ROLE_SIGNIFICANCE, ROLE_REFINEMENT, ROLE_SIGN, ROLE_COUNT } bit_role;

/* How often each prior met each bit. */
typedef struct fit_counts {
    uint64_t seen[ROLE_COUNT][FIT_BINS][2];
} fit_counts;

void fit_count_piece(const trained_walk *walk, const walk_piece *piece, fit_counts *counts);
/* Takes the counts of several threads, and zeroes them. */
void fit_layers(const llr_tables *tables, fit_counts *counts, uint32_t threads,
                codec_layer *magnitudes, codec_layer *signs);

#endif
