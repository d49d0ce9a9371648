#include "codec/model/census.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCKS_PER_TASK = 32, BIN_SHIFT = 19 };

/* What finding a significant coefficient and its sign costs, and where that happens. */
#define BITS_PER_SIGNIFICANT 4.8
#define DEAD_ZONE 0.7

typedef struct census_job {
    const codec_header *header;
    const float *coefficients;
    subbands bands;
    coefficient_census *census;
    double *energies;
    uint64_t *counts; /* CENSUS_BINS for each thread */
} census_job;

static uint32_t bin_of(float magnitude)
{
    uint32_t bits;
    memcpy(&bits, &magnitude, sizeof bits);
    return bits >> BIN_SHIFT;
}

double census_weight(const codec_header *header, uint32_t band, uint32_t component)
{
    if (!header->reversible) {
        return 1;
    }
    /* The squared norms of the 5/3's basis functions, by level, and of the colour transform's. */
    static const double low[CODEC_MAX_LEVELS] = {1.5, 2.75, 5.38, 10.7, 21.3, 42.7, 85.3, 171};
    static const double high[CODEC_MAX_LEVELS] = {0.719, 0.922, 1.59, 3.04, 6.02, 12, 24, 48};
    const uint32_t level = band == 0 ? header->levels - 1 : header->levels - 1 - (band - 1) / 3;
    const uint32_t high_passes = band == 0 ? 0 : (band % 3 == 0 ? 2 : 1);
    const double colour =
        header_mixes_colour(header) && component < 3 ? (component == 0 ? 3 : 0.69) : 1;
    return colour * (high_passes > 0 ? high : low)[level] * (high_passes > 1 ? high : low)[level];
}

static void count_block(const census_job *job, uint32_t index, uint64_t *counts)
{
    const coefficient_block *block = &job->census->blocks[index];
    const size_t stride = job->bands.band[block->band].width;
    const float *row = job->coefficients +
                       subbands_start(&job->bands, block->component, block->band) +
                       block->y * stride + block->x;
    const float scale = (float)(1U << block->floor);
    float peak = 0;
    double energy = 0;
    for (size_t y = 0; y < block->height; y++, row += stride) {
        for (size_t x = 0; x < block->width; x++) {
            const float magnitude = fabsf(row[x]) * scale;
            peak = magnitude > peak ? magnitude : peak;
            energy += (double)row[x] * row[x];
            counts[bin_of(magnitude)]++;
        }
    }
    job->census->block_peaks[index] = peak;
    job->energies[index] = energy * census_weight(job->header, block->band, block->component);
}

static void count_blocks(void *context, uint32_t task, uint32_t worker)
{
    const census_job *job = context;
    const uint32_t end = maths_min((task + 1) * BLOCKS_PER_TASK, job->census->block_count);
    for (uint32_t index = task * BLOCKS_PER_TASK; index < end; index++) {
        count_block(job, index, job->counts + (size_t)worker * CENSUS_BINS);
    }
}

static void add_up(const census_job *job, uint32_t threads, coefficient_census *census)
{
    for (uint32_t block = 0; block < job->census->block_count; block++) {
        census->peak = fmaxf(census->peak, job->census->block_peaks[block]);
        census->energy += job->energies[block];
    }
    for (size_t bin = CENSUS_BINS; bin-- > 0;) {
        census->at_least[bin] = census->at_least[bin + 1];
        for (size_t worker = 0; worker < threads; worker++) {
            census->at_least[bin] += job->counts[worker * CENSUS_BINS + bin];
        }
    }
}

coefficient_census *census_take(const codec_context *codec, const codec_header *header,
                                const float *coefficients)
{
    coefficient_census *census = codec_alloc(1, sizeof *census);
    if (census == NULL) {
        return NULL;
    }
    codec_header tiled = *header;
    tiled.block_log2 = CENSUS_BLOCK_LOG2;
    census_job job = {header, coefficients, subbands_of(header), .census = census};
    census->block_count = (uint32_t)blocks_count(&tiled, &job.bands);
    census->blocks = codec_alloc(census->block_count, sizeof *census->blocks);
    census->block_peaks = codec_alloc(census->block_count, sizeof *census->block_peaks);
    job.energies = codec_alloc(census->block_count, sizeof *job.energies);
    job.counts = codec_alloc((uint64_t)pool_threads(codec->pool) * CENSUS_BINS, sizeof *job.counts);
    if (census->blocks != NULL && census->block_peaks != NULL && job.energies != NULL &&
        job.counts != NULL) {
        blocks_list(&tiled, &job.bands, census->blocks);
        pool_run(codec->pool, maths_divide_up(census->block_count, BLOCKS_PER_TASK), count_blocks,
                 &job);
        add_up(&job, pool_threads(codec->pool), census);
    } else {
        census_free(census);
        census = NULL;
    }
    free(job.energies);
    free(job.counts);
    return census;
}

void census_free(coefficient_census *census)
{
    if (census != NULL) {
        free(census->blocks);
        free(census->block_peaks);
        free(census);
    }
}

/* Interpolates within a bin, so that the count is continuous in the threshold. */
static double count_from(const coefficient_census *census, double threshold)
{
    const float rounded = (float)threshold;
    uint32_t bits;
    memcpy(&bits, &rounded, sizeof bits);
    const uint64_t *count = &census->at_least[bits >> BIN_SHIFT];
    const double inside = (double)(bits % (1U << BIN_SHIFT)) / (1U << BIN_SHIFT);
    return (double)count[0] - inside * (double)(count[0] - count[1]);
}

double census_bits(const coefficient_census *census, double step, uint32_t plane)
{
    double bits = 0;
    for (uint32_t upper = plane; upper <= CODEC_MAX_PLANES; upper++) {
        const double count = count_from(census, step * ((1U << (upper - 1)) - 1 + DEAD_ZONE));
        bits += upper == plane ? BITS_PER_SIGNIFICANT * count : count;
    }
    return bits;
}

static double bin_start(uint32_t bin)
{
    const uint32_t bits = bin << BIN_SHIFT;
    float magnitude;
    memcpy(&magnitude, &bits, sizeof magnitude);
    return magnitude;
}

double census_water_level(const coefficient_census *census, double mean_squared_error)
{
    double left = mean_squared_error * (double)census->at_least[0];
    uint32_t bin = 0;
    for (; census->at_least[bin + 1] != 0; bin++) {
        const double floor = bin_start(bin) * bin_start(bin);
        const double rise = bin_start(bin + 1) * bin_start(bin + 1) - floor;
        const double count = (double)census->at_least[bin + 1];
        if (left < rise * count) {
            return sqrt(floor + left / count);
        }
        left -= rise * count;
    }
    return bin_start(bin + 1);
}

uint32_t census_step_code(const coefficient_census *census, double bits)
{
    uint32_t low = 0;
    for (uint32_t high = MAX_STEP_CODE; high - low > 1;) {
        const uint32_t middle = (low + high) / 2;
        if (census_bits(census, header_step_of(middle), 1) > bits) {
            low = middle;
        } else {
            high = middle;
        }
    }
    return low;
}
