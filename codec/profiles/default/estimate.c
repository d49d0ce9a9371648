#include "codec/profiles/default/estimate.h"

#include "codec/base/maths.h"

#include <string.h>

enum { BLOCKS_PER_TASK = 16 };

typedef struct estimate_job {
    const trained_walk *walk;
    const float *leanings;
    float step;
} estimate_job;

/* How the values of one pass over one block become coefficients, in place. */
typedef struct pass_scale {
    int32_t *values;
    float middle; /* from a significant value to the middle of its interval */
    float output_unit, step;
} pass_scale;

float estimate_middle(int32_t value, uint32_t unknown_planes)
{
    const float half = 0.5F * (float)((1U << unknown_planes) - 1);
    return (float)value + (float)((value > 0) - (value < 0)) * half;
}

static void store_coefficient(int32_t *place, float coefficient)
{
    memcpy(place, &coefficient, sizeof coefficient);
}

static void take_estimates(void *context, const walk_row *batch, const network_output *output)
{
    const pass_scale scale = *(const pass_scale *)context;
    int32_t *values = scale.values + batch->coefficient;
    const size_t count = batch->count;
    int32_t known[NETWORK_BATCH] = {0};
    float estimates[NETWORK_BATCH];
    for (size_t i = 0; i < count; i++) {
        known[i] = values[2 * i];
    }
    /* Runs of a fixed length are what compilers vectorise. */
    for (size_t i = 0; i < NETWORK_BATCH; i++) {
        const int32_t sign = (known[i] > 0) - (known[i] < 0);
        const float offset = (float)(sign * output->even[i] + output->odd[i]) * scale.output_unit;
        estimates[i] = ((float)known[i] + (float)sign * scale.middle + offset) * scale.step;
    }
    for (size_t i = 0; i < count; i++) {
        store_coefficient(&values[2 * i], estimates[i]);
    }
}

/* A lossless block whose last plane is known. */
static void convert_exactly(const trained_walk *walk, const coefficient_block *block)
{
    const subbands *bands = &walk->context.bands;
    for (size_t y = block->y; y < (size_t)block->y + block->height; y++) {
        int32_t *row = walk->values + subbands_start(bands, block->component, block->band) +
                       y * bands->band[block->band].width + block->x;
        for (size_t x = 0; x < block->width; x++) {
            store_coefficient(&row[x], (float)(row[x] >> block->floor));
        }
    }
}

static void estimate_block(const estimate_job *job, uint32_t index)
{
    const trained_walk *walk = job->walk;
    const coefficient_block *block = &walk->blocks[index];
    const uint32_t known_to = walk->plane - (walk->first_pass == CODEC_PASSES);
    if (walk->header->block_planes[index] < walk->plane) {
        return; /* all zero, as an integer and as a float */
    }
    if (walk->header->reversible && known_to <= block->floor) {
        convert_exactly(walk, block);
        return;
    }
    for (uint32_t pass = 0; pass < CODEC_PASSES; pass++) {
        const uint32_t unknown_planes = walk->plane - (pass < walk->first_pass);
        pass_scale scale = {.values = walk->values,
                            .middle = estimate_middle(1, unknown_planes) - 1,
                            .output_unit =
                                (float)(1U << (walk->plane - 1)) / (1 << NETWORK_VALUE_BITS),
                            .step = job->step / (float)(1U << block->floor)};
        walk_run_network(walk, NETWORK_ESTIMATOR, index, pass,
                         context_estimate_stage(pass, walk->first_pass), take_estimates, &scale);
    }
}

static void estimate_blocks(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const estimate_job *job = context;
    const uint32_t end = maths_min((index + 1) * BLOCKS_PER_TASK, job->walk->header->block_count);
    for (uint32_t block = index * BLOCKS_PER_TASK; block < end; block++) {
        estimate_block(job, block);
    }
}

static void lean_piece(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const estimate_job *job = context;
    const trained_walk *walk = job->walk;
    const walk_piece *piece = &walk->pieces[index];
    const float unit =
        job->step * (float)(1U << (walk->plane - 1 - walk->blocks[piece->block].floor));
    for (row_cursor at = {.walk = walk, .piece = piece}; walk_next_row(&at);) {
        for (size_t i = 0; i < at.row.count; i++) {
            int32_t *place = walk->values + at.row.coefficient + 2 * i;
            float coefficient;
            memcpy(&coefficient, place, sizeof coefficient);
            store_coefficient(place, coefficient + unit * job->leanings[at.row.position + i]);
        }
    }
}

float *estimate_coefficients(trained_walk *walk, const float *leanings)
{
    estimate_job job = {walk, leanings, (float)codec_step(walk->header)};
    pool_run(walk->codec->pool, maths_divide_up(walk->header->block_count, BLOCKS_PER_TASK),
             estimate_blocks, &job);
    if (leanings != NULL) {
        walk_each_piece(walk, lean_piece, &job);
    }
    float *coefficients = (void *)walk->values;
    walk->values = NULL;
    return coefficients;
}
