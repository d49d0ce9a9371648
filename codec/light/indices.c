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
    /* A number from here on takes two bytes, and the first has this bit. */
    LONG_NUMBER = 128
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
        if (layer->kind != LAYER_MAGNITUDE) {
            const bool is_half = layer->first_pass + layer->pass_count < CODEC_PASSES;
            psnr = psnr_of(state, (error_without(sums, layer->plane - 1) +
                                   error_without(sums, layer->plane - !is_half)) /
                                      2);
        }
        layer->psnr = psnr;
    }
}

static uint8_t *put_number(uint8_t *to, uint32_t number)
{
    if (number >= LONG_NUMBER) {
        *to++ = (uint8_t)(LONG_NUMBER | number >> 8);
    }
    *to++ = (uint8_t)number;
    return to;
}

static inline __attribute__((always_inline)) uint32_t next_number(const uint8_t **from)
{
    const uint32_t first = *(*from)++;
    return first < LONG_NUMBER ? first : (first - LONG_NUMBER) << 8 | *(*from)++;
}

typedef uint32_t scale_table[CODEC_MAX_LEVELS][4];

static void find_scales(const light_state *state, scale_table scales)
{
    for (uint32_t i = 0; i < 4 * state->store.levels; i++) {
        scales[i / 4][i % 4] = light_scale(state, i / 4, i % 4);
    }
}

bool indices_fit(const light_state *state)
{
    scale_table scales;
    find_scales(state, scales);
    uint32_t size = 0;
    store_cursor cursor = {0};
    for (stored_row row; store_next_row(&state->store, &cursor, &row);) {
        uint32_t last[2] = {0, 0};
        size += INDICES_ROW_BYTES;
        for (const kept_coefficient *item = row.items; item < row.items + row.count; item++) {
            const uint32_t magnitude = sweep_magnitude(
                item->value, scales[row.level][store_orientation(item->column, row.y)]);
            if (magnitude != 0) {
                size += INDICES_USUAL_BYTES + (uint32_t)(2 * magnitude >= LONG_NUMBER) +
                        (item->column / 2U - last[item->column % 2] >= LONG_NUMBER);
                last[item->column % 2] = item->column / 2U;
            }
        }
    }
    return size <= state->indices_room;
}

/* Takes the row's leading coefficients that have this parity. Gives the end of their run. */
static uint8_t *pack_run(stored_row *row, uint32_t parity, uint32_t scale, error_sums *sums,
                         uint8_t *to)
{
    for (uint32_t last = 0; row->count > 0 && row->items->column % 2U == parity; row->count--) {
        const kept_coefficient item = *row->items++;
        const uint32_t magnitude = sweep_magnitude(item.value, scale);
        add_errors(sums, sweep_size(item.value, scale), magnitude);
        if (magnitude != 0) {
            to = put_number(to, 2 * magnitude + (item.value < 0));
            to = put_number(to, item.column / 2U - last);
            last = item.column / 2U;
        }
    }
    return put_number(to, 0);
}

void indices_settle(light_state *state)
{
    const coefficient_store *store = &state->store;
    error_sums sums = {0};
    scale_table scales;
    find_scales(state, scales);
    for (uint32_t i = 0; i < 4 * store->levels; i++) {
        const uint64_t scale = scales[i / 4][i % 4];
        sums.unknown[0] += (store->dropped[i / 4][i % 4] * scale >> SIZE_BITS) * scale >>
                           (2 * GAIN_BITS - ERROR_BITS - SIZE_BITS);
    }
    /* One for each component, since those may have come in any order. */
    uint32_t digests[LIGHT_MAX_COMPONENTS] = {0};
    uint8_t *to = state->indices;
    store_cursor cursor = {0};
    for (stored_row row; store_next_row(store, &cursor, &row);) {
        const uint8_t *byte = to;
        *to++ = (uint8_t)store_place(row.level, row.component);
        for (uint32_t parity = 0; parity < 2; parity++) {
            to = pack_run(&row, parity, scales[row.level][store_orientation(parity, row.y)], &sums,
                          to);
        }
        for (uint32_t *digest = &digests[row.component]; byte != to; byte++) {
            *digest = (*digest ^ *digest >> 15 ^ *byte) * DIGEST_FACTOR;
        }
    }
    state->indices_size = (uint32_t)(to - state->indices);
    state->header.digest = digests[0] + digests[1] + digests[2];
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
    uint32_t length;        /* in positions */
    uint8_t *source;
    uint8_t *marks; /* in a joint layer, of the positions whose coefficients are new */
} source_job;

static void put_bit(const source_job *job, const row_site *site, uint32_t x, uint32_t y,
                    uint8_t bit, bool is_marked)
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
    const uint32_t position = start + positions_before(bands, &block, job->layer, pass) +
                              y % side / 2 * columns + x % side / 2;
    bits_put(job->source, position, bit);
    if (is_marked) {
        bits_put(job->marks, position, 1);
    }
}

/* Gives the end of the run. */
OWN_REGISTERS static const uint8_t *put_run(const source_job *job, const stored_row *row,
                                            uint32_t parity, const uint8_t *from)
{
    const uint32_t plane = job->layer->plane;
    const bool is_sign = job->layer->kind == LAYER_SIGN;
    const bool is_joint = job->layer->kind == LAYER_JOINT;
    row_site site;
    bool has_site = false;
    for (uint32_t x = 0, value; (value = next_number(&from)) != 0;) {
        x += next_number(&from);
        /* The lowest bit is the sign, which goes with the plane of the highest. */
        const uint32_t upper = value >> plane;
        if (is_sign ? upper == 1 && value % 2 != 0 : upper % 2 != 0) {
            if (!has_site) {
                site = light_site(job->state, row, parity);
                has_site = true;
            }
            const bool is_marked = is_joint && upper == 1;
            put_bit(job, &site, x, row->y / 2, !is_marked || value % 2 == 0, is_marked);
        }
    }
    return from;
}

/* Coefficients come by rows, but their signs go in the order of the positions. So until all have
 * come, a marked position lacks its 1 if it is negative. */
static void append_signs(const source_job *job)
{
    uint32_t end = job->length;
    for (size_t byte = 0; byte < bits_bytes(job->length); byte++) {
        const uint8_t negatives = job->marks[byte] & ~job->source[byte];
        job->source[byte] |= negatives;
        for (uint8_t marks = job->marks[byte], place = 0; marks != 0; marks <<= 1, place++) {
            if (bits_get(&marks, 0)) {
                bits_put(job->source, end++, bits_get(&negatives, place));
            }
        }
    }
}

void indices_source(const light_state *state, uint32_t codeword, uint32_t *starts, uint8_t *marks,
                    uint8_t *source)
{
    const codec_header *header = &state->header;
    const codec_layer *layer = header->layers;
    while (codeword >= layer->first_codeword + layer->codeword_count) {
        layer++;
    }
    uint32_t position = 0;
    for (uint32_t before = layer->first_codeword; before < codeword; before++) {
        position -= header_positions_in(&header->codewords[before]);
    }
    block_cursor blocks = {0};
    for (size_t index = 0; blocks_next(header, &state->bands, &blocks); index++) {
        starts[index] = position;
        if (header->block_planes[index] >= layer->plane) {
            position += positions_before(&state->bands, &blocks.block, layer,
                                         layer->first_pass + layer->pass_count);
        }
    }
    const codec_codeword *own = &header->codewords[codeword];
    const source_job job = {state, layer, starts, header_positions_in(own), source, marks};
    memset(source, 0, bits_bytes(own->source_length));
    memset(marks, 0, bits_bytes(job.length));
    store_cursor cursor = {0};
    for (const uint8_t *from = state->indices; from != state->indices + state->indices_size;) {
        const stored_row row = store_row_at(&cursor, *from++);
        for (uint32_t parity = 0; parity < 2; parity++) {
            from = put_run(&job, &row, parity, from);
        }
    }
    if (own->sign_count > 0) {
        append_signs(&job);
    }
}
