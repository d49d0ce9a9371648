/* The default profile's way down the planes, which encoder and decoder take alike. A "round" is
 * some passes over one plane: a magnitude layer and its sign layer, over the same positions. */
#ifndef CODEC_PROFILES_DEFAULT_WALK_H
#define CODEC_PROFILES_DEFAULT_WALK_H

#include "codec/profiles/default/context.h"
#include "codec/runtime/context.h"

/* A block that has the present plane. */
typedef struct walk_piece {
    uint32_t block;
    uint32_t length;
    size_t start;
} walk_piece;

typedef struct trained_walk {
    const codec_context *codec;
    const codec_header *header;
    const network_weights *networks;
    context_planes context;
    coefficient_block *blocks;
    /* The magnitude bits so far, signed, laid out as coefficients; NULL if they are not kept. */
    int32_t *values;

    /* The present round; `first_pass` passes of its plane are known until it is accepted. */
    uint32_t plane, first_pass, pass_count;
    walk_piece *pieces;
    uint32_t piece_count;
    size_t length, capacity;
    size_t least_room; /* for priors; a joint layer has more of them than positions */
    int16_t *magnitude_priors;
    /* LLR_CERTAIN where the coefficient is significant already. */
    int16_t *sign_priors;
    uint8_t *magnitude_bits, *sign_bits;
} trained_walk;

/* One row of one pass over one block: every second coefficient. */
typedef struct walk_row {
    size_t position;    /* in the round */
    size_t coefficient; /* in the layout of subbands.h */
    int16_t *context;
    uint32_t count, parity; /* that of its columns */
} walk_row;

/* Start with the walk and the piece set, and all else zero. */
typedef struct row_cursor {
    const trained_walk *walk;
    const walk_piece *piece;
    uint32_t passes_begun, rows_left;
    walk_row row;
} row_cursor;

/* False past the last row of the piece. */
bool walk_next_row(row_cursor *cursor);

/* False when memory runs out; close the walk either way. */
bool walk_open(trained_walk *walk, const codec_context *codec, const codec_header *header,
               const network_weights *networks, bool keeps_values);
void walk_close(trained_walk *walk);
/* Starts the round of the next `pass_count` passes, and gives it its uncorrected priors. */
bool walk_predict(trained_walk *walk, uint32_t pass_count);
/* Takes the round's bits in. */
void walk_accept(trained_walk *walk);
/* Runs `task` for each piece of the round, a few at a time on each thread. */
void walk_each_piece(const trained_walk *walk, pool_task task, void *context);

/* Runs a network over one pass of one block, and calls `take` with each batch of a row. */
typedef void (*batch_taker)(void *context, const walk_row *batch, const network_output *output);
void walk_run_network(const trained_walk *walk, uint32_t network, uint32_t block, uint32_t pass,
                      uint32_t stage, batch_taker take, void *context);

#endif
