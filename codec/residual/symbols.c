#include "codec/residual/symbols.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"
#include "codec/residual/cells.h"
#include "codec/residual/classes.h"

#include <math.h>
#include <stdlib.h>

#define SHUFFLE_SEED UINT64_C(0x5245534944)

/* A gain is the variance to the power -1/6. The power -1/4 is best without noise, but at the
 * signals that are usual it wastes power on coefficients that drown anyway. */
#define GAIN_OCTAVES_PER_CODE (1.0 / 12)

/* Lists the coefficients by falling variance, as far as there are symbols. Gives how many. */
static uint32_t rank_coefficients(const symbol_map *map, const codec_header *header)
{
    const uint8_t *codes = header->residual.variances;
    const uint32_t total = (uint32_t)picture_sample_count(&header->format);
    uint32_t next[RESIDUAL_NO_VARIANCE + 2] = {0};
    for (uint32_t i = 0; i < total; i++) {
        next[codes[map->classes[i]] + 1]++;
    }
    for (uint32_t code = 1; code <= RESIDUAL_NO_VARIANCE; code++) {
        next[code] += next[code - 1];
    }
    const uint32_t chosen = maths_min(next[RESIDUAL_NO_VARIANCE], map->count);
    for (uint32_t i = 0; i < total; i++) {
        const uint32_t rank = next[codes[map->classes[i]]]++;
        if (rank < chosen) {
            map->coefficients[rank] = i;
        }
    }
    return chosen;
}

static void shuffle(uint32_t *items, uint32_t count)
{
    uint64_t state = SHUFFLE_SEED;
    for (uint32_t i = 1; i < count; i++) {
        const uint32_t other = random_below(&state, i + 1);
        const uint32_t item = items[i];
        items[i] = items[other];
        items[other] = item;
    }
}

static void choose_gains(symbol_map *map, const codec_header *header)
{
    uint32_t symbols[RESIDUAL_MAX_CLASSES] = {0};
    for (uint32_t symbol = 0; symbol < map->count; symbol++) {
        symbols[map->classes[map->coefficients[symbol]]]++;
    }
    double gains[RESIDUAL_MAX_CLASSES] = {0};
    double energy = 0;
    for (uint32_t number = 0; number < header_residual_classes(header); number++) {
        gains[number] = maths_exp2(GAIN_OCTAVES_PER_CODE * header->residual.variances[number]);
        energy +=
            symbols[number] * gains[number] * gains[number] * residual_variance(header, number);
    }
    const double scale = sqrt((double)cells_residual_power(header) * map->count / energy);
    for (uint32_t number = 0; number < RESIDUAL_MAX_CLASSES; number++) {
        map->gains[number] = (float)(scale * gains[number]);
    }
}

bool symbol_map_open(symbol_map *map, const codec_header *header, const uint8_t *classes)
{
    *map = (symbol_map){.lengths = codec_planned_lengths(header), .classes = classes};
    if (map->lengths == NULL) {
        return false;
    }
    for (uint32_t word = 0; word <= header->codeword_count; word++) {
        map->count += map->lengths[word];
    }
    map->coefficients = codec_alloc(map->count, sizeof *map->coefficients);
    if (map->coefficients == NULL) {
        return false;
    }
    const uint32_t chosen = rank_coefficients(map, header);
    if (chosen == 0) {
        map->count = 0;
        return true;
    }
    /* A picture with few coefficients sends them again. */
    for (uint32_t symbol = chosen; symbol < map->count; symbol++) {
        map->coefficients[symbol] = map->coefficients[symbol - chosen];
    }
    shuffle(map->coefficients, map->count);
    choose_gains(map, header);
    return true;
}

void symbol_map_release(symbol_map *map)
{
    free(map->lengths);
    free(map->coefficients);
    *map = (symbol_map){0};
}

float symbol_gain(const symbol_map *map, uint32_t symbol)
{
    const float gain = map->gains[map->classes[map->coefficients[symbol]]];
    return (random_mix(symbol * RANDOM_INCREMENT) & 1) != 0 ? -gain : gain;
}

static void superpose(const symbol_map *map, float amplitude, const codec_words *codewords,
                      const float *residual, cell *cells)
{
    uint32_t symbol = 0;
    for (uint32_t word = 0; word < codewords->count; word++) {
        for (uint32_t i = 0; i < map->lengths[word]; i++, symbol++) {
            float value = bits_get(codewords->words[word].bytes, i) != 0 ? amplitude : -amplitude;
            if (symbol < map->count) {
                value += symbol_gain(map, symbol) * residual[map->coefficients[symbol]];
            }
            cells[symbol] = (cell){value, CELL_NOISELESS};
        }
    }
}

codec_span *residual_superpose(const codec_header *header, const codec_words *codewords,
                               const uint8_t *classes, const float *residual)
{
    symbol_map map;
    cell_table table = {0};
    codec_span *spans = NULL;
    if (symbol_map_open(&map, header, classes) &&
        cell_table_open(&table, codewords->count, map.lengths)) {
        superpose(&map, cells_bit_amplitude(header), codewords, residual, table.cells);
        spans = cells_as_spans(&table);
    }
    cell_table_release(&table);
    symbol_map_release(&map);
    return spans;
}
