#include "codec/profiles/default/walk.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/transform/wavelet.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { PIECES_PER_TASK = 16, ROWS_AHEAD = 8 };

bool walk_open(trained_walk *walk, const codec_context *codec, const codec_header *header,
               const network_weights *networks, bool keeps_values)
{
    *walk = (trained_walk){.codec = codec,
                           .header = header,
                           .networks = networks,
                           .plane = header->planes + 1,
                           .first_pass = CODEC_PASSES};
    if (!context_init(&walk->context, header)) {
        return false;
    }
    walk->blocks = codec_alloc(header->block_count, sizeof *walk->blocks);
    if (walk->blocks != NULL) {
        blocks_list(header, &walk->context.bands, walk->blocks);
    }
    walk->pieces = codec_alloc(header->block_count, sizeof *walk->pieces);
    walk->values = keeps_values ? (void *)wavelet_new_coefficients(header) : NULL;
    return walk->blocks != NULL && walk->pieces != NULL && (walk->values != NULL || !keeps_values);
}

void walk_close(trained_walk *walk)
{
    free(walk->context.values);
    free(walk->blocks);
    free(walk->pieces);
    free(walk->values);
    free(walk->magnitude_priors);
    *walk = (trained_walk){0};
}

static walk_row row_at(const trained_walk *walk, const coefficient_block *block, uint32_t x,
                       uint32_t y)
{
    const subbands *bands = &walk->context.bands;
    return (walk_row){.parity = x % 2,
                      .coefficient = subbands_start(bands, block->component, block->band) +
                                     (size_t)y * bands->band[block->band].width + x,
                      .context = context_at(&walk->context, block->component, block->band, x, y)};
}

static void move_down(const trained_walk *walk, const coefficient_block *block, walk_row *row)
{
    row->coefficient += 2 * (size_t)walk->context.bands.band[block->band].width;
    row->context += 2 * walk->context.strides[block->band];
}

bool walk_next_row(row_cursor *cursor)
{
    const trained_walk *walk = cursor->walk;
    const coefficient_block *block = &walk->blocks[cursor->piece->block];
    const size_t position =
        cursor->passes_begun == 0 ? cursor->piece->start : cursor->row.position + cursor->row.count;
    if (cursor->rows_left > 0) {
        move_down(walk, block, &cursor->row);
    }
    while (cursor->rows_left == 0) {
        if (cursor->passes_begun == walk->pass_count) {
            return false;
        }
        const pass_grid grid =
            passes_grid(&walk->context.bands, block, walk->first_pass + cursor->passes_begun++);
        cursor->row = row_at(walk, block, grid.x, grid.y);
        cursor->row.count = grid.columns;
        cursor->rows_left = grid.rows;
    }
    cursor->rows_left--;
    cursor->row.position = position;
    return true;
}

typedef struct piece_batch {
    const trained_walk *walk;
    pool_task task;
    void *context;
} piece_batch;

static void run_batch(void *context, uint32_t index, uint32_t worker)
{
    const piece_batch *batch = context;
    const uint32_t end = maths_min((index + 1) * PIECES_PER_TASK, batch->walk->piece_count);
    for (uint32_t piece = index * PIECES_PER_TASK; piece < end; piece++) {
        batch->task(batch->context, piece, worker);
    }
}

void walk_each_piece(const trained_walk *walk, pool_task task, void *context)
{
    piece_batch batch = {walk, task, context};
    pool_run(walk->codec->pool, maths_divide_up(walk->piece_count, PIECES_PER_TASK), run_batch,
             &batch);
}

void walk_run_network(const trained_walk *walk, uint32_t network, uint32_t block_index,
                      uint32_t pass, uint32_t stage, batch_taker take, void *context)
{
    const kernel_table *kernels = walk->codec->kernels;
    const coefficient_block *block = &walk->blocks[block_index];
    const pass_grid grid = passes_grid(&walk->context.bands, block, pass);
    uint8_t classes[SITE_CLASSES];
    context_classes(&walk->context, block, walk->header->block_planes[block_index], walk->plane,
                    stage, classes);
    network_site site = {.weights = &walk->networks[network],
                         .orientation = walk->context.bands.band[block->band].orientation,
                         .parity = grid.parity};
    network_site_open(kernels, &site, classes, SITE_CLASSES);
    const bool is_cold = pass == walk->first_pass % CODEC_PASSES;
    for (uint32_t column = 0; column < grid.columns; column += NETWORK_BATCH) {
        network_view view = context_view(&walk->context, block, grid.x + 2 * column, grid.y);
        walk_row batch = row_at(walk, block, grid.x + 2 * column, grid.y);
        batch.position = column;
        batch.count = maths_min(NETWORK_BATCH, grid.columns - column);
        for (uint32_t row = 0; row < grid.rows; row++) {
            network_input input;
            network_output output;
            if (row > 0) {
                context_move_down(&view);
                move_down(walk, block, &batch);
                batch.position += grid.columns;
            }
            if (is_cold) {
                context_fetch_ahead(&view);
            }
            kernels->extract_features(&view, batch.count, &input);
            kernels->predict(&site, &input, batch.count, &output);
            take(context, &batch, &output);
        }
    }
}

typedef struct prior_sink {
    const kernel_table *kernels;
    int16_t *magnitudes, *signs;
} prior_sink;

static void take_priors(void *context, const walk_row *batch, const network_output *output)
{
    const prior_sink *sink = context;
    int16_t *magnitudes = sink->magnitudes + batch->position;
    int16_t *signs = sink->signs + batch->position;
    if (batch->count == NETWORK_BATCH) {
        sink->kernels->priors(&(prior_row){batch->context, output, magnitudes, signs});
        return;
    }
    /* What follows a short batch may be another thread's. */
    int16_t whole[2][NETWORK_BATCH];
    sink->kernels->priors(&(prior_row){batch->context, output, whole[0], whole[1]});
    memcpy(magnitudes, whole[0], batch->count * sizeof *magnitudes);
    memcpy(signs, whole[1], batch->count * sizeof *signs);
}

static uint32_t pass_length(const trained_walk *walk, uint32_t block, uint32_t pass)
{
    const pass_grid grid = passes_grid(&walk->context.bands, &walk->blocks[block], pass);
    return grid.columns * grid.rows;
}

static void predict_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const trained_walk *walk = context;
    const walk_piece *piece = &walk->pieces[index];
    size_t start = piece->start;
    for (uint32_t pass = walk->first_pass; pass < walk->first_pass + walk->pass_count; pass++) {
        prior_sink sink = {walk->codec->kernels, walk->magnitude_priors + start,
                           walk->sign_priors + start};
        walk_run_network(walk, walk->first_pass, piece->block, pass, pass, take_priors, &sink);
        start += pass_length(walk, piece->block, pass);
    }
}

static void descend_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const trained_walk *walk = context;
    context_descend(&walk->context, &walk->blocks[walk->pieces[index].block]);
}

static void descend(trained_walk *walk)
{
    const uint8_t *block_planes = walk->header->block_planes;
    walk->piece_count = 0;
    for (uint32_t block = 0; block < walk->header->block_count; block++) {
        if (block_planes[block] >= walk->plane) {
            walk->pieces[walk->piece_count++].block = block;
        }
    }
    walk_each_piece(walk, descend_piece, walk);
    walk->plane--;
    walk->first_pass = 0;
    walk->piece_count = 0;
    for (uint32_t block = 0; block < walk->header->block_count; block++) {
        if (blocks_has_plane(&walk->blocks[block], block_planes[block], walk->plane)) {
            walk->pieces[walk->piece_count++].block = block;
        }
    }
}

static bool make_room(trained_walk *walk)
{
    const size_t room = walk->length > walk->least_room ? walk->length : walk->least_room;
    if (room + LANES > walk->capacity) {
        free(walk->magnitude_priors);
        walk->capacity = room + room / 8 + LANES;
        walk->magnitude_priors = codec_alloc_aligned(walk->capacity, 3 * sizeof(int16_t));
        if (walk->magnitude_priors == NULL) {
            return false;
        }
        walk->sign_priors = walk->magnitude_priors + walk->capacity;
        walk->magnitude_bits = (uint8_t *)(walk->sign_priors + walk->capacity);
        walk->sign_bits = walk->magnitude_bits + walk->capacity;
    }
    /* Kernels run on to the end of a group. */
    memset(walk->magnitude_priors + walk->length, 0, LANES * sizeof(int16_t));
    memset(walk->sign_priors + walk->length, 0, LANES * sizeof(int16_t));
    memset(walk->magnitude_bits + walk->length, 0, LANES);
    return true;
}

bool walk_predict(trained_walk *walk, uint32_t pass_count)
{
    if (walk->first_pass == CODEC_PASSES) {
        descend(walk);
    }
    assert(walk->plane > 0 && walk->first_pass + pass_count <= CODEC_PASSES);
    walk->pass_count = pass_count;
    walk->length = 0;
    for (uint32_t index = 0; index < walk->piece_count; index++) {
        walk_piece *piece = &walk->pieces[index];
        *piece = (walk_piece){.block = piece->block, .start = walk->length};
        for (uint32_t pass = 0; pass < pass_count; pass++) {
            piece->length += pass_length(walk, piece->block, walk->first_pass + pass);
        }
        walk->length += piece->length;
    }
    if (!make_room(walk)) {
        return false;
    }
    walk_each_piece(walk, predict_piece, walk);
    return true;
}

/* Works on copies of the row's own coefficients, since what lies beside them is not this thread's.
 */
static void take_short_batch(const kernel_table *kernels, const bit_row *row, size_t count)
{
    uint8_t bits[2][NETWORK_BATCH] = {0};
    int16_t context[2 * NETWORK_BATCH] = {0};
    int32_t values[2 * NETWORK_BATCH] = {0};
    for (size_t i = 0; i < count; i++) {
        bits[0][i] = row->magnitudes[i];
        bits[1][i] = row->signs[i];
        context[2 * i] = row->context[2 * i + row->parity];
    }
    kernels->take_bits(&(bit_row){bits[0], bits[1], context, values, 0, row->weight});
    for (size_t i = 0; i < count; i++) {
        row->context[2 * i + row->parity] = context[2 * i];
        if (row->values != NULL) {
            row->values[2 * i + row->parity] += values[2 * i];
        }
    }
}

static void accept_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const trained_walk *walk = context;
    const kernel_table *kernels = walk->codec->kernels;
    const uint32_t width = walk->blocks[walk->pieces[index].block].width;
    const ptrdiff_t stride = walk->context.strides[walk->blocks[walk->pieces[index].block].band];
    for (row_cursor at = {.walk = walk, .piece = &walk->pieces[index]}; walk_next_row(&at);) {
        context_fetch_row((context_cursor){at.row.context, stride}, ROWS_AHEAD);
        for (size_t done = 0; done < at.row.count; done += NETWORK_BATCH) {
            const size_t first = at.row.coefficient - at.row.parity + 2 * done;
            const bit_row row = {.magnitudes = walk->magnitude_bits + at.row.position + done,
                                 .signs = walk->sign_bits + at.row.position + done,
                                 .context = at.row.context - at.row.parity + 2 * done,
                                 .values = walk->values != NULL ? walk->values + first : NULL,
                                 .parity = at.row.parity,
                                 .weight = 1 << (walk->plane - 1)};
            if (2 * (done + NETWORK_BATCH) <= width) {
                kernels->take_bits(&row);
            } else {
                take_short_batch(kernels, &row, at.row.count - done);
            }
        }
    }
}

void walk_accept(trained_walk *walk)
{
    walk_each_piece(walk, accept_piece, walk);
    walk->first_pass += walk->pass_count;
    walk->pass_count = 0;
}
