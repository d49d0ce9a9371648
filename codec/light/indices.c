#include "codec/light/indices.h"

#include "codec/base/bits.h"
#include "codec/base/fixed.h"
#include "codec/base/maths.h"
#include "codec/light/sweep.h"

#include <string.h>

enum {
    /* 10 log10(2) decibels, in CODEC_PSNR_UNIT and times 256. */
    PSNR_PER_OCTAVE = 6165,
    ERROR_BITS = 2 * SIZE_BITS,
    /* Above these, a row's place has its number of planes. */
    PLACE_BITS = 5
};

/* The 32-bit FNV prime. */
#define DIGEST_FACTOR 16777619U

/* Squared errors, in steps and with ERROR_BITS after the point. */
typedef struct error_sums {
    uint64_t known[LIGHT_MAX_PLANES + 1];   /* [p]: of those that are not 0 with p planes missing */
    uint64_t unknown[LIGHT_MAX_PLANES + 1]; /* [p]: of those that have p planes, as zeros */
} error_sums;

static uint64_t squared(uint32_t size)
{
    return size >> 16 == 0 ? size * size : (uint64_t)size * size;
}

static void add_errors(error_sums *sums, uint32_t size, uint32_t magnitude)
{
    uint32_t missing = 0;
    for (; magnitude >> missing != 0; missing++) {
        const uint32_t middle = (((magnitude >> missing << 1 | 1) << missing) - 1)
                                << (SIZE_BITS - 1);
        sums->known[missing] += squared(size > middle ? size - middle : middle - size);
    }
    sums->unknown[missing] += squared(size);
}

static uint32_t psnr_of(const light_state *state, uint64_t squared_error)
{
    const codec_format *format = &state->header.format;
    const int32_t log_step =
        fixed_log2(light_step_of(state->header.step_code)) - MAGNITUDE_BITS * FIXED_ONE;
    const int32_t log_mean = fixed_log2(squared_error + 1) -
                             fixed_log2(format->width * format->height) -
                             fixed_log2(format->components) + 2 * log_step;
    /* Rounding to whole samples, and the transform's own, add about an eighth. */
    const uint64_t mean = fixed_exp2(log_mean) + (1 << ERROR_BITS) / 8;
    const int32_t octaves =
        fixed_log2((uint32_t)UINT8_MAX * UINT8_MAX << ERROR_BITS) - fixed_log2(mean);
    return octaves > 0 ? (uint32_t)(octaves >> (FIXED_BITS - 8)) * PSNR_PER_OCTAVE >> 16 : 0;
}

static uint64_t error_without(const error_sums *sums, uint32_t missing_planes)
{
    uint64_t error = sums->known[missing_planes];
    for (uint32_t planes = 0; planes <= missing_planes; planes++) {
        error += sums->unknown[planes];
    }
    return error;
}

static void record_qualities(light_state *state, const error_sums *sums)
{
    codec_header *header = &state->header;
    uint32_t psnr = header->base_psnr = psnr_of(state, error_without(sums, header->planes));
    for (codec_layer *layer = header->layers; layer < header->layers + header->layer_count;
         layer++) {
        if (layer->kind == LAYER_SIGN) {
            const bool is_half = layer->first_pass + layer->pass_count < CODEC_PASSES;
            psnr = psnr_of(state, (error_without(sums, layer->plane - 1) +
                                   error_without(sums, layer->plane - !is_half)) /
                                      2);
        }
        layer->psnr = psnr;
    }
}

void indices_settle(light_state *state)
{
    coefficient_store *store = &state->store;
    error_sums sums = {0};
    uint32_t scales[CODEC_MAX_LEVELS][4];
    for (uint32_t i = 0; i < 4 * store->levels; i++) {
        const uint64_t scale = scales[i / 4][i % 4] = light_scale(state, i / 4, i % 4);
        sums.unknown[0] += (store->dropped[i / 4][i % 4] * scale >> SIZE_BITS) * scale >>
                           (2 * GAIN_BITS - ERROR_BITS - SIZE_BITS);
    }
    uint32_t digest = 0;
    kept_coefficient *to = store->items;
    store_cursor cursor = {0};
    for (stored_row row; store_next_row(store, &cursor, &row);) {
        kept_coefficient *head = to++;
        uint32_t planes = 0;
        for (const kept_coefficient *item = row.items; item < row.items + row.count; item++) {
            const uint32_t scale = scales[row.level][store_orientation(item->column, row.y)];
            const int32_t magnitude = (int32_t)sweep_magnitude(item->value, scale);
            add_errors(&sums, sweep_size(item->value, scale), (uint32_t)magnitude);
            if (magnitude != 0) {
                *to = (kept_coefficient){item->column,
                                         (int16_t)(item->value < 0 ? -magnitude : magnitude)};
                digest = (digest ^ to->column ^ (uint32_t)to->value << 16) * DIGEST_FACTOR;
                digest ^= digest >> 15;
                to++;
                while (magnitude >> planes != 0) {
                    planes++;
                }
            }
        }
        *head = (kept_coefficient){
            (uint16_t)(to - head - 1),
            (int16_t)(store_place(row.level, row.component) | (int32_t)planes << PLACE_BITS)};
        digest = (digest ^ head->column) * DIGEST_FACTOR;
    }
    store->count = (uint32_t)(to - store->items);
    state->header.digest = digest;
    record_qualities(state, &sums);
}

/* The positions of a block's passes before `end`, from the layer's first. */
static uint32_t positions_before(const subbands *bands, const coefficient_block *block,
                                 const codec_layer *layer, uint32_t end)
{
    if ((block->width | block->height) % 2 == 0) {
        return (end - layer->first_pass) * block->width * block->height / CODEC_PASSES;
    }
    uint32_t positions = 0;
    for (uint32_t pass = layer->first_pass; pass < end; pass++) {
        const pass_grid grid = passes_grid(bands, block, pass);
        positions += grid.columns * grid.rows;
    }
    return positions;
}

/* One codeword's stretch of its layer. */
typedef struct source_job {
    const light_state *state;
    const codec_layer *layer;
    const uint32_t *starts; /* of each block in the codeword; those before it wrap round */
    uint32_t length;
    uint8_t *source;
} source_job;

static void put_one(const source_job *job, const row_site *site, uint32_t x, uint32_t y)
{
    const uint32_t side = 1U << LIGHT_BLOCK_LOG2;
    const uint32_t pass = site->passes[x % 2];
    const uint32_t start = job->starts[site->block_index + x / side];
    if (pass - job->layer->first_pass >= job->layer->pass_count || start >= job->length) {
        return;
    }
    const subbands *bands = &job->state->bands;
    coefficient_block block = site->block;
    block.width = (uint16_t)maths_min(side, bands->band[block.band].width - x / side * side);
    const uint32_t columns = (block.width + 1 - x % 2) / 2;
    bits_put(job->source,
             start + positions_before(bands, &block, job->layer, pass) + y % side / 2 * columns +
                 x % side / 2,
             1);
}

/* The next whose index, or with `is_sign` only a negative one's highest bit, has a 1 at `shift`. */
OWN_REGISTERS static const kept_coefficient *
next_one(const kept_coefficient *item, const kept_coefficient *end, uint32_t shift, bool is_sign)
{
    if (is_sign) {
        while (item != end && -item->value >> shift != 1) {
            item++;
        }
    } else {
        while (item != end && ((item->value < 0 ? -item->value : item->value) >> shift & 1) == 0) {
            item++;
        }
    }
    return item;
}

static void put_row(const source_job *job, const stored_row *row)
{
    const kept_coefficient *end = row->items + row->count;
    row_site site;
    uint32_t site_parity = 2;
    for (const kept_coefficient *item = row->items;
         (item = next_one(item, end, job->layer->plane - 1, job->layer->kind == LAYER_SIGN)) != end;
         item++) {
        /* A row has its even columns first. */
        if (item->column % 2U != site_parity) {
            site_parity = item->column % 2U;
            site = light_site(job->state, row, site_parity);
        }
        put_one(job, &site, item->column / 2U, row->y / 2);
    }
}

void indices_source(const light_state *state, uint32_t codeword, uint32_t *starts, uint8_t *source)
{
    const codec_header *header = &state->header;
    const codec_layer *layer = header->layers;
    while (codeword >= layer->first_codeword + layer->codeword_count) {
        layer++;
    }
    uint32_t position = 0;
    for (uint32_t before = layer->first_codeword; before < codeword; before++) {
        position -= header->codewords[before].source_length;
    }
    block_cursor blocks = {0};
    for (size_t index = 0; blocks_next(header, &state->bands, &blocks); index++) {
        starts[index] = position;
        if (header->block_planes[index] >= layer->plane) {
            position += positions_before(&state->bands, &blocks.block, layer,
                                         layer->first_pass + layer->pass_count);
        }
    }
    const source_job job = {state, layer, starts, header->codewords[codeword].source_length,
                            source};
    memset(source, 0, bits_bytes(job.length));
    store_cursor cursor = {0};
    for (const kept_coefficient *head = state->store.items, *end = head + state->store.count;
         head != end; head += 1 + head->column) {
        const uint32_t level = (uint32_t)head->value / 4 % CODEC_MAX_LEVELS;
        const uint32_t component = (uint32_t)head->value % 4;
        const uint32_t y = cursor.rows_seen[level][component]++;
        if ((uint32_t)head->value >> PLACE_BITS >= layer->plane) {
            put_row(&job,
                    &(stored_row){level, component, y, head->column, (kept_coefficient *)head + 1});
        }
    }
}
