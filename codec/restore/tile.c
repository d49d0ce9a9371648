#include "codec/restore/tile.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/restore/network.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* In values: a site of zeros on either side of a row, and what keeps rows on cache lines. */
enum { ROW_MARGIN = 32 };

_Static_assert(RESTORE_ONE == 1 << CONVOLUTION_VALUE_BITS, "the inputs have the kernels' unit");

typedef struct layer_map {
    int16_t *rows;
    uint32_t kept; /* rows, in a ring */
    /* By how many rows of the finer scale it runs ahead of the last layer. */
    uint32_t lead;
} layer_map;

typedef struct tile_run {
    const kernel_table *kernels;
    const restore_inputs *inputs;
    uint32_t left, count; /* the sites of the finer scale that are computed in each row */
    size_t strides[RESTORE_SCALES];
    const int16_t *zeros;
    layer_map maps[FILTER_MAX_LAYERS];
} tile_run;

static void note_use(tile_run *run, size_t user, uint32_t used, uint32_t reach, bool sizes_ring)
{
    if (used == FILTER_NONE) {
        return;
    }
    layer_map *map = &run->maps[used];
    const uint32_t scale = filter_layers[used].scale;
    const uint32_t rows = scale != filter_layers[user].scale ? 1 : reach << scale;
    const uint32_t lead = run->maps[user].lead;
    if (sizes_ring) {
        map->kept = maths_max(map->kept, ((map->lead - lead + rows) >> scale) + 1 + scale);
    } else {
        map->lead = maths_max(map->lead, lead + rows);
    }
}

/* Gives the greatest lead, which is how far a pixel's change depends on others. */
static uint32_t plan_maps(tile_run *run)
{
    uint32_t furthest = 0;
    for (uint32_t round = 0; round < 2; round++) {
        for (size_t index = filter_layer_count; index-- > 0;) {
            const filter_layer *layer = &filter_layers[index];
            for (size_t i = 0; i < 2; i++) {
                note_use(run, index, layer->sources[i].layer, layer->sources[i].reach, round == 1);
            }
            note_use(run, index, layer->gated, 0, round == 1);
            note_use(run, index, layer->skipped, 0, round == 1);
            furthest = maths_max(furthest, run->maps[index].lead);
        }
    }
    run->maps[filter_layer_count - 1].kept = 1;
    return furthest;
}

static size_t row_size(const tile_run *run, size_t index)
{
    return filter_layers[index].channels / 2U * run->strides[filter_layers[index].scale];
}

static int16_t *allocate_maps(tile_run *run)
{
    size_t longest = 0;
    size_t total = 0;
    for (uint32_t scale = 0; scale < RESTORE_SCALES; scale++) {
        const size_t batches = maths_divide_up(run->count >> scale, CONVOLUTION_BATCH);
        run->strides[scale] = 2 * batches * CONVOLUTION_BATCH + ROW_MARGIN;
    }
    for (size_t index = 0; index < filter_layer_count; index++) {
        longest = row_size(run, index) > longest ? row_size(run, index) : longest;
        total += run->maps[index].kept * row_size(run, index);
    }
    total += ROW_MARGIN + longest;
    int16_t *memory = codec_alloc_aligned(total, sizeof *memory);
    if (memory != NULL) {
        memset(memory, 0, total * sizeof *memory);
        run->zeros = memory + ROW_MARGIN;
        int16_t *next = memory + ROW_MARGIN + longest;
        for (size_t index = 0; index < filter_layer_count; index++) {
            run->maps[index].rows = next;
            next += run->maps[index].kept * row_size(run, index);
        }
    }
    return memory;
}

static int16_t *own_row(const tile_run *run, size_t index, uint32_t y)
{
    return run->maps[index].rows + y % run->maps[index].kept * row_size(run, index);
}

/* All is zero outside the picture, where row -1 has wrapped around to. */
static const int16_t *row_of(const tile_run *run, size_t index, uint32_t y)
{
    return index != FILTER_NONE && y < run->inputs->heights[1 + filter_layers[index].scale]
               ? own_row(run, index, y)
               : run->zeros;
}

static void convolve_row(const tile_run *run, const filter_layer *layer, uint32_t y, int16_t *to)
{
    const int16_t *taps[FILTER_MAX_TAPS];
    const bool is_gate = layer->kind == FILTER_GATE;
    const int32_t high = is_gate ? RESTORE_ONE : CONVOLUTION_LIMIT;
    convolution row = {.taps = taps,
                       .weights = layer->weights,
                       .biases = layer->biases,
                       .shift = layer->shift,
                       .low = layer->kind == FILTER_RECTIFIED ? 0 : -high,
                       .high = high,
                       .gated = is_gate ? row_of(run, layer->gated, y) : NULL,
                       .skipped = row_of(run, layer->skipped, y),
                       .channels = layer->channels,
                       .count = run->count >> layer->scale,
                       .stride = run->strides[layer->scale]};
    row.to = to;
    for (size_t i = 0; i < 2 && layer->sources[i].layer != FILTER_NONE; i++) {
        const filter_source source = layer->sources[i];
        const size_t side = 2U * source.reach + 1;
        const size_t pairs = filter_layers[source.layer].channels / 2U;
        assert(row.tap_count + pairs * side * side <= FILTER_MAX_TAPS);
        for (size_t down = 0; down < side; down++) {
            const int16_t *first =
                row_of(run, source.layer, y + (uint32_t)down - source.reach) - (side - 1);
            for (size_t tap = 0; tap < pairs * side; tap++) {
                taps[row.tap_count + (tap / side * side + down) * side + tap % side] =
                    first + tap / side * row.stride + 2 * (tap % side);
            }
        }
        row.tap_count += pairs * side * side;
    }
    run->kernels->convolve(&row);
}

static void gather_row(const tile_run *run, const filter_layer *layer, uint32_t y, int16_t *to)
{
    for (uint32_t corner = 0; corner < 4; corner++) {
        const int16_t *from = row_of(run, layer->sources[0].layer, 2 * y + corner / 2);
        for (size_t pair = 0; pair < layer->channels / 8U; pair++) {
            for (size_t x = 0; x < run->count; x += 2) {
                memcpy(to + x, from + 2 * (x + corner % 2), 2 * sizeof *to);
            }
            from += run->strides[0];
            to += run->strides[1];
        }
    }
}

static int16_t sum_of(int16_t a, int16_t b)
{
    const int16_t sum = (int16_t)(a + b);
    const int16_t low = sum > -CONVOLUTION_LIMIT ? sum : -CONVOLUTION_LIMIT;
    return low < CONVOLUTION_LIMIT ? low : CONVOLUTION_LIMIT;
}

static void spread_row(const tile_run *run, const filter_layer *layer, uint32_t y, int16_t *to)
{
    enum { RUN = 16 };
    const size_t corner_size = layer->channels / 2U * run->strides[1];
    const int16_t *from = row_of(run, layer->sources[0].layer, y / 2) + y % 2 * 2 * corner_size;
    const int16_t *skipped = row_of(run, layer->skipped, y);
    for (size_t pair = 0; pair < layer->channels / 2U; pair++) {
        /* Runs of a fixed length are what compilers vectorise. */
        for (size_t start = 0; start < 2 * (size_t)run->count; start += RUN) {
            int16_t values[RUN];
            for (size_t i = 0; i < RUN; i += 4) {
                memcpy(values + i, from + (start + i) / 2, 2 * sizeof *values);
                memcpy(values + i + 2, from + corner_size + (start + i) / 2, 2 * sizeof *values);
            }
            for (size_t i = 0; i < RUN; i++) {
                values[i] = sum_of(values[i], skipped[start + i]);
            }
            memcpy(to + start, values, sizeof values);
        }
        from += run->strides[1];
        skipped += run->strides[0];
        to += run->strides[0];
    }
}

static void make_row(const tile_run *run, size_t index, uint32_t y)
{
    const filter_layer *layer = &filter_layers[index];
    const site_run sites = {layer->scale, run->left >> layer->scale, y, run->count >> layer->scale};
    const size_t stride = run->strides[layer->scale];
    int16_t *to = own_row(run, index, y);
    switch (layer->kind) {
    case FILTER_DETAILS:
        restore_inputs_details(run->inputs, sites, to, stride);
        break;
    case FILTER_DOUBTS:
        restore_inputs_doubts(run->inputs, sites, to, stride);
        break;
    case FILTER_MAGNITUDES:
        for (size_t at = 0; at < row_size(run, index); at += stride) {
            run->kernels->take_magnitudes(row_of(run, layer->sources[0].layer, y) + at, to + at,
                                          sites.count);
        }
        break;
    case FILTER_GATHER:
        gather_row(run, layer, y, to);
        break;
    case FILTER_SPREAD:
        spread_row(run, layer, y, to);
        break;
    default:
        convolve_row(run, layer, y, to);
    }
    /* Kernels run on past the last site, into what has to be the zeros beside the row. */
    for (size_t at = 2 * (size_t)sites.count; at < row_size(run, index); at += stride) {
        to[at] = to[at + 1] = 0;
    }
}

static void keep_changes(const tile_run *run, restore_tile tile, uint32_t y, int16_t *changes)
{
    const restore_inputs *inputs = run->inputs;
    const size_t width = 2 * (size_t)inputs->widths[1];
    const int16_t *from = own_row(run, filter_layer_count - 1, y);
    for (size_t pair = 0; pair < 2 * (size_t)inputs->components; pair++) {
        const size_t row = 2 * (pair / 2 * inputs->heights[1] + y) + pair % 2;
        memcpy(changes + row * width + 2 * (size_t)tile.left,
               from + pair * run->strides[0] + 2 * (size_t)(tile.left - run->left),
               2 * sizeof *changes * (tile.right - tile.left));
    }
}

bool restore_tile_run(const kernel_table *kernels, const restore_inputs *inputs, restore_tile tile,
                      int16_t *changes)
{
    tile_run run = {.kernels = kernels, .inputs = inputs};
    const uint32_t halo = (plan_maps(&run) + 1) / 2 * 2;
    run.left = tile.left - maths_min(tile.left, halo);
    run.count = maths_min(tile.right + halo, inputs->widths[1]) - run.left;
    int16_t *memory = allocate_maps(&run);
    if (memory == NULL) {
        return false;
    }
    for (int64_t now = (int64_t)tile.top - 2 * (int64_t)halo; now < tile.bottom; now++) {
        for (size_t index = 0; index < filter_layer_count; index++) {
            const uint32_t scale = filter_layers[index].scale;
            const int64_t y = now + run.maps[index].lead;
            /* A row of the coarser scale is made together with the second of its two. */
            if (y >= 0 && y < inputs->heights[1] && y + run.maps[index].lead >= tile.top &&
                (scale == 0 || y % 2 == 1)) {
                make_row(&run, index, (uint32_t)y >> scale);
            }
        }
        if (now >= tile.top) {
            keep_changes(&run, tile, (uint32_t)now, changes);
        }
    }
    free(memory);
    return true;
}
