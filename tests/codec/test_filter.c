/* The filter's tiles and rings of rows give what its layers give on whole maps. */
#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/profiles/default/doubt.h"
#include "codec/restore/network.h"
#include "codec/restore/tile.h"
#include "tests/codec/unit.h"

#include <stdlib.h>

enum { WIDTH = 149, HEIGHT = 101, ACROSS = 76, DOWN = 52, MOST_CHANNELS = 128 };

typedef int16_t whole_map[DOWN][MOST_CHANNELS / 2][ACROSS][2];
static whole_map maps[FILTER_MAX_LAYERS];

static int32_t value_at(uint32_t layer, uint32_t channel, uint32_t x, uint32_t y)
{
    return layer != FILTER_NONE && x < (uint32_t)ACROSS >> filter_layers[layer].scale &&
                   y < (uint32_t)DOWN >> filter_layers[layer].scale
               ? maps[layer][y][channel / 2][x][channel % 2]
               : 0;
}

static int64_t convolved(const filter_layer *layer, uint32_t channel, uint32_t x, uint32_t y)
{
    int32_t inputs[FILTER_MAX_TAPS][2];
    size_t taps = 0;
    for (size_t i = 0; i < 2 && layer->sources[i].layer != FILTER_NONE; i++) {
        const filter_source source = layer->sources[i];
        const uint32_t side = 2 * source.reach + 1;
        for (uint32_t tap = 0; tap < filter_layers[source.layer].channels / 2 * side * side;
             tap++) {
            for (uint32_t half = 0; half < 2; half++) {
                inputs[taps][half] =
                    value_at(source.layer, tap / side / side * 2 + half,
                             x + tap % side - source.reach, y + tap / side % side - source.reach);
            }
            taps++;
        }
    }
    int64_t sum = layer->biases[channel];
    int64_t largest = llabs(sum);
    for (size_t i = 0; i < 2 * taps; i++) {
        const int64_t weight =
            layer->weights[((channel / 4 * taps + i / 2) * 4 + channel % 4) * 2 + i % 2];
        sum += weight * inputs[i / 2][i % 2];
        largest += llabs(weight) * CONVOLUTION_LIMIT;
    }
    assert_true(largest <= INT32_MAX);
    return sum >> layer->shift;
}

static int64_t computed(const filter_layer *layer, uint32_t channel, uint32_t x, uint32_t y)
{
    const uint32_t source = layer->sources[0].layer;
    const uint32_t quarter = layer->channels / 4;
    const int32_t skipped = value_at(layer->skipped, channel, x, y);
    switch (layer->kind) {
    case FILTER_GATHER:
        return value_at(source, channel % quarter, 2 * x + channel / quarter % 2,
                        2 * y + channel / quarter / 2);
    case FILTER_SPREAD:
        return skipped +
               value_at(source, (y % 2 * 2 + x % 2) * layer->channels + channel, x / 2, y / 2);
    case FILTER_RECTIFIED:
        return maths_clamp(convolved(layer, channel, x, y), 0, INT32_MAX);
    case FILTER_GATE:
        return skipped + ((value_at(layer->gated, channel, x, y) *
                               maths_clamp(convolved(layer, channel, x, y), -256, 256) +
                           128) >>
                          8);
    default:
        return convolved(layer, channel, x, y);
    }
}

static void make_map(const restore_inputs *inputs, size_t index)
{
    const filter_layer *layer = &filter_layers[index];
    for (uint32_t y = 0; y < (uint32_t)DOWN >> layer->scale; y++) {
        const site_run run = {layer->scale, 0, y, ACROSS >> layer->scale};
        int16_t *row = (int16_t *)maps[index][y];
        if (layer->kind == FILTER_DETAILS) {
            restore_inputs_details(inputs, run, row, 2 * ACROSS);
        } else if (layer->kind == FILTER_DOUBTS) {
            restore_inputs_doubts(inputs, run, row, 2 * ACROSS);
        } else if (layer->kind == FILTER_MAGNITUDES) {
            kernels_plain.take_magnitudes((int16_t *)maps[layer->sources[0].layer][y], row,
                                          (size_t)MOST_CHANNELS / 2 * ACROSS);
        } else {
            for (uint32_t i = 0; i < layer->channels * run.count; i++) {
                const uint32_t channel = i / run.count;
                maps[index][y][channel / 2][i % run.count][channel % 2] =
                    (int16_t)maths_clamp(computed(layer, channel, i % run.count, y),
                                         -CONVOLUTION_LIMIT, CONVOLUTION_LIMIT);
            }
        }
    }
}

static void tiles_agree_with_whole_maps(void **state)
{
    (void)state;
    static float samples[3 * WIDTH * HEIGHT];
    static int16_t changes[3][2 * DOWN][2 * ACROSS];
    uint64_t random = 1;
    for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
        samples[i] = (float)random_below(&random, 12) + (i % WIDTH + i / WIDTH) / 23 % 2 * 30;
    }
    const codec_header header = {.format = {WIDTH, HEIGHT, 3, 8},
                                 .levels = 3,
                                 .rotation = {1},
                                 .step_code = header_step_code(12)};
    const coefficient_doubt doubt = doubt_without_passes(&header, 2);
    restore_inputs inputs;
    assert_true(restore_inputs_open(&inputs, &header, &doubt, samples, 0) &&
                restore_inputs_see(&inputs, samples, NULL));
    static const restore_tile tiles[] = {
        {0, 34, 0, 26}, {34, ACROSS, 0, 26}, {0, 70, 26, DOWN}, {70, ACROSS, 26, DOWN}};
    for (size_t i = 0; i < sizeof tiles / sizeof *tiles; i++) {
        assert_true(restore_tile_run(kernels_best(), &inputs, tiles[i], (int16_t *)changes));
    }
    for (size_t index = 0; index < filter_layer_count; index++) {
        make_map(&inputs, index);
    }
    uint32_t changed = 0;
    for (uint32_t i = 0; i < 3 * 4 * DOWN * ACROSS; i++) {
        const uint32_t x = i % (2 * ACROSS);
        const uint32_t y = i / (2 * ACROSS) % (2 * DOWN);
        const uint32_t component = i / (4 * ACROSS * DOWN);
        assert_int_equal(
            changes[component][y][x],
            value_at(filter_layer_count - 1, 4 * component + y % 2 * 2 + x % 2, x / 2, y / 2));
        changed += changes[component][y][x] != 0;
    }
    assert_true(changed > 4 * DOWN * ACROSS);
    restore_inputs_release(&inputs);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(tiles_agree_with_whole_maps)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
