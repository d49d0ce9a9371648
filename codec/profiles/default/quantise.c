#include "codec/profiles/default/quantise.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/model/census.h"
#include "codec/profiles/default/estimate.h"

#include <math.h>
#include <stdlib.h>

/* Magnitudes, in steps, are rounded up from 1 - ROUNDING. */
#define ROUNDING 0.42F
/* What a coefficient costs that is significant on its own, and what having a block at all does. */
#define LONE_BITS 8.0F
#define BLOCK_BITS 10.0F

enum { BLOCKS_PER_TASK = 128 };

static float rounding_of(const codec_header *header)
{
    return header->reversible ? 0 : ROUNDING;
}

/* The squared error, in steps, that one bit is worth. */
static float bit_worth_of(const codec_header *header)
{
    return header_joins_signs(header) ? 0.115F : 0.12F;
}

static float steps_per_unit(const codec_header *header)
{
    return (float)(1 / codec_step(header));
}

/* Whether a block that would have only the last plane earns its place. */
static bool is_worth_sending(const draft_input *input, const subbands *bands,
                             const coefficient_block *block, float scale)
{
    const size_t stride = bands->band[block->band].width;
    const float *row = input->coefficients + subbands_start(bands, block->component, block->band) +
                       block->y * stride + block->x;
    const float bit_worth = bit_worth_of(input->outline);
    float profit = 0;
    for (size_t y = 0; y < block->height; y++, row += stride) {
        for (size_t x = 0; x < block->width; x++) {
            const float gain = 2 * fabsf(row[x]) * scale - 1 - bit_worth * LONE_BITS;
            profit += gain > 0 ? gain : 0;
        }
        if (profit > bit_worth * BLOCK_BITS) {
            return true;
        }
    }
    return false;
}

typedef struct map_job {
    const draft_input *input;
    const codec_header *header;
    subbands bands;
} map_job;

static void map_blocks(void *context, uint32_t task, uint32_t worker)
{
    (void)worker;
    const map_job *job = context;
    const codec_header *header = job->header;
    const float scale = steps_per_unit(header);
    const uint32_t end = maths_min((task + 1) * BLOCKS_PER_TASK, header->block_count);
    for (uint32_t i = task * BLOCKS_PER_TASK; i < end; i++) {
        const float peak = job->input->census->block_peaks[i] * scale;
        const uint32_t planes = maths_bit_length((uint32_t)(peak + rounding_of(header)));
        const bool is_dropped =
            planes == 1 && !header->reversible &&
            !is_worth_sending(job->input, &job->bands, &job->input->census->blocks[i], scale);
        header->block_planes[i] = is_dropped ? 0 : (uint8_t)planes;
    }
}

bool quantise_map(const draft_input *input, codec_header *header)
{
    map_job job = {.input = input, .header = header, .bands = subbands_of(header)};
    header->block_log2 = CENSUS_BLOCK_LOG2;
    header->block_count = input->census->block_count;
    header->block_planes = codec_alloc(header->block_count, 1);
    header->planes = 0;
    if (header->block_planes == NULL) {
        return false;
    }
    pool_run(input->codec->pool, maths_divide_up(header->block_count, BLOCKS_PER_TASK), map_blocks,
             &job);
    for (uint32_t i = 0; i < header->block_count; i++) {
        header->planes = maths_max(header->planes, header->block_planes[i]);
    }
    return true;
}

typedef struct row_quantiser {
    float scale, rounding, bit_worth;
    uint32_t unknown_planes; /* below the present one */
    uint32_t floor;
    bool chooses;
} row_quantiser;

/* Where a decoder puts a magnitude that it knows down to some plane. */
static float rebuilt(const row_quantiser *quantiser, int32_t magnitude, uint32_t unknown_planes)
{
    const int32_t known = magnitude >> unknown_planes << unknown_planes;
    return estimate_middle(known, unknown_planes > quantiser->floor ? unknown_planes : 0);
}

static double quantise_row(const trained_walk *walk, row_quantiser quantiser, const walk_row *row,
                           const float *coefficients)
{
    const int16_t *magnitude_priors = walk->magnitude_priors + row->position;
    const int16_t *sign_priors = walk->sign_priors + row->position;
    uint8_t *bits = walk->magnitude_bits + row->position;
    uint8_t *signs = walk->sign_bits + row->position;
    double removed = 0;
    for (size_t i = 0; i < row->count; i++) {
        const float size = fabsf(coefficients[2 * i]) * quantiser.scale;
        int32_t magnitude = (int32_t)(size + quantiser.rounding);
        if (magnitude >> quantiser.unknown_planes == 0) {
            bits[i] = 0;
            signs[i] = 0;
            continue;
        }
        const bool is_new = sign_priors[i] != LLR_CERTAIN;
        const bool is_negative = coefficients[2 * i] < 0;
        if (quantiser.chooses) {
            const int32_t sign_cost =
                LLR_UNIT + (is_negative ? sign_priors[i] : -sign_priors[i]) / 2;
            const int32_t cost = magnitude_priors[i] + (is_new ? (sign_cost > 0) * sign_cost : 0);
            magnitude &= ~1;
            magnitude += 2 * (size - (float)magnitude) - 1 > quantiser.bit_worth * (float)cost;
        }
        bits[i] = (magnitude >> quantiser.unknown_planes) & 1;
        signs[i] = bits[i] & is_new & is_negative;
        const double before = size - rebuilt(&quantiser, magnitude, quantiser.unknown_planes + 1);
        const double after = size - rebuilt(&quantiser, magnitude, quantiser.unknown_planes);
        removed += before * before - after * after;
    }
    return removed;
}

double quantise_piece(const trained_walk *walk, const float *coefficients, const walk_piece *piece)
{
    const codec_header *header = walk->header;
    const coefficient_block *block = &walk->blocks[piece->block];
    const row_quantiser quantiser = {.scale = steps_per_unit(header) * (float)(1U << block->floor),
                                     .rounding = rounding_of(header),
                                     .bit_worth = bit_worth_of(header) / LLR_UNIT,
                                     .unknown_planes = walk->plane - 1,
                                     .floor = block->floor,
                                     .chooses = walk->plane == 1 && !header->reversible};
    double removed = 0;
    for (row_cursor at = {.walk = walk, .piece = piece}; walk_next_row(&at);) {
        removed += quantise_row(walk, quantiser, &at.row, coefficients + at.row.coefficient);
    }
    return removed * census_weight(header, block->band, block->component) /
           ((double)quantiser.scale * quantiser.scale);
}
