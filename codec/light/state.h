/* What the stages of the light encoder share. */
#ifndef CODEC_LIGHT_STATE_H
#define CODEC_LIGHT_STATE_H

#include "codec/light/costs.h"
#include "codec/light/lines.h"
#include "codec/profiles/default/passes.h"

enum {
    LIGHT_MAX_PLANES = 14, /* an index has to fit a packed number */
    LIGHT_MAX_ROUNDS = 2 * LIGHT_MAX_PLANES,
    LIGHT_BLOCK_LOG2 = 5,
    /* Codewords end between segments, which are runs of this many blocks. */
    SEGMENT_BLOCKS = 64,
    /* Sizes, in steps, have this many bits after the point. */
    SIZE_BITS = 8
};

/* One segment's part of one round. */
typedef struct round_tally {
    uint32_t positions;
    uint32_t new_ones, old_ones; /* significant coefficients */
    int32_t costs[2];            /* by the kind of layer */
} round_tally;

typedef round_tally segment_tally[LIGHT_MAX_PLANES][2]; /* by plane less 1, and round */

typedef struct light_state {
    codec_header header;
    subbands bands;
    uint32_t first_blocks[MAX_BANDS + 1];
    uint32_t payload; /* the most bits in all codewords, the header's included */
    uint32_t packets; /* that the header is to have a margin for; else 0 */
    uint32_t most_codewords, most_channel_bits, most_header_bytes;
    /* What generating one codeword may take, and the part of that for its groups and edges. */
    uint32_t scratch_words, fold_words;
    uint32_t split_planes; /* the planes up to this one go in two rounds */
    coefficient_store store;
    segment_tally *tallies;
    /* What is left of the store in the end. It may grow into the store, which lies behind it. */
    uint8_t *indices;
    uint32_t indices_size, indices_room;
} light_state;

static inline uint32_t light_segments(const light_state *state)
{
    return (state->header.block_count + SEGMENT_BLOCKS - 1) / SEGMENT_BLOCKS;
}

/* Whether each round is one joint layer, or a layer of magnitudes and another of signs. */
static inline bool light_joins_signs(const light_state *state)
{
    return state->header.version >= CODEC_JOINT_VERSION;
}

static inline uint32_t light_layers_in_round(const light_state *state)
{
    return light_joins_signs(state) ? 1 : 2;
}

/* Where the coefficients of a stored row's even or odd columns lie among the blocks. */
typedef struct row_site {
    coefficient_block block; /* the first of its row of blocks */
    uint32_t block_index;
    uint8_t passes[2]; /* by the parity of the column in the subband */
} row_site;

row_site light_site(const light_state *state, const stored_row *row, uint32_t column_parity);
/* What turns a value into a size, with GAIN_BITS after the point. */
uint32_t light_scale(const light_state *state, uint32_t level, uint32_t band);
/* A step code's step, as a magnitude. */
uint32_t light_step_of(uint32_t step_code);

#endif
