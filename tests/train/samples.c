#include "tests/train/samples.h"

#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/header/header.h"
#include "codec/profiles/default/estimate.h"
#include "codec/profiles/default/quantise.h"
#include "tests/support/must.h"
#include "tests/support/subject.h"
#include "tests/support/uniform.h"

#include <math.h>

/* Coefficients with nothing significant near them are many and alike: fewer are kept, and weigh
 * more. */
enum { QUIET_WEIGHT = 4, NEAR_FEATURE = 8 };

/* A picture's last plane decides most of its quality; degraded pictures count for less. */
#define DEGRADED_SHARE 0.06

typedef struct collector {
    const subject *picture;
    trained_walk walk;
    uint64_t *random;
    sample_set *set;
    double chance;
    bool is_for_estimator;
} collector;

static sample lane_sample(const network_input *input, size_t lane)
{
    sample example = {0};
    for (size_t tap = 0; tap < ALL_TAPS; tap++) {
        const int32_t pair = tap < NETWORK_NEAR_TAPS
                                 ? input->near_pairs[tap / 2][lane]
                                 : input->parent_pairs[(tap - NETWORK_NEAR_TAPS) / 2][lane];
        example.taps[tap] = (int16_t)(tap % 2 == 0 ? pair : pair >> 16);
    }
    for (size_t feature = 0; feature < NETWORK_EXTRACTED; feature++) {
        example.features[feature] =
            (int16_t)(input->feature_pairs[feature / 2][lane] >> feature % 2 * 16);
    }
    example.component_guides[0] = (int16_t)input->component_guides[0][lane];
    example.component_guides[1] = (int16_t)input->component_guides[1][lane];
    return example;
}

static float true_offset(const collector *state, const coefficient_block *block, uint32_t pass,
                         uint32_t x, uint32_t y)
{
    const trained_walk *walk = &state->walk;
    const subbands *bands = &walk->context.bands;
    const size_t index = subbands_start(bands, block->component, block->band) +
                         (size_t)y * bands->band[block->band].width + x;
    const float value = state->picture->coefficients[index] * (float)(1U << block->floor) /
                        (float)codec_step(walk->header);
    const float middle =
        estimate_middle(walk->values[index], walk->plane - (pass < walk->first_pass));
    return (value - middle) / (float)(1U << (walk->plane - 1));
}

/* `position` is that of the pass's first coefficient in the round. */
static void sample_pass(collector *state, uint32_t index, uint32_t pass, size_t position)
{
    const trained_walk *walk = &state->walk;
    const coefficient_block *block = &walk->blocks[index];
    const pass_grid grid = passes_grid(&walk->context.bands, block, pass);
    network_input input;
    for (uint32_t i = 0, surveyed = UINT32_MAX; i < grid.columns * grid.rows; i++) {
        const uint32_t lane = i % grid.columns % NETWORK_BATCH;
        const uint32_t x = grid.x + 2 * (i % grid.columns);
        const uint32_t y = grid.y + 2 * (i / grid.columns);
        const double draw = uniform(state->random);
        if (draw >= state->chance || state->set->count == state->set->capacity) {
            continue;
        }
        if (surveyed != i - lane) {
            const network_view view = context_view(&walk->context, block, x - 2 * lane, y);
            input = (network_input){0};
            walk->codec->kernels->extract_features(&view, NETWORK_BATCH, &input);
            surveyed = i - lane;
        }
        const bool is_quiet = (int16_t)input.feature_pairs[NEAR_FEATURE / 2][lane] == 0;
        if (is_quiet && draw * QUIET_WEIGHT >= state->chance) {
            continue;
        }
        sample example = lane_sample(&input, lane);
        const int16_t known = *context_at(&walk->context, block->component, block->band, x, y);
        context_classes(&walk->context, block, walk->header->block_planes[index], walk->plane,
                        state->is_for_estimator ? context_estimate_stage(pass, walk->first_pass)
                                                : pass,
                        example.classes);
        example.orientation = (uint8_t)walk->context.bands.band[block->band].orientation;
        example.parity = (uint8_t)grid.parity;
        example.sign = (int8_t)((known > 0) - (known < 0));
        example.weight = is_quiet ? QUIET_WEIGHT : 1;
        if (state->is_for_estimator) {
            example.offset = true_offset(state, block, pass, x, y);
        } else {
            example.bit = walk->magnitude_bits[position + i];
            example.is_negative = walk->sign_bits[position + i];
        }
        state->set->samples[state->set->count++] = example;
    }
}

static void sample_round(collector *state, sample_set *set, double chance, bool is_for_estimator)
{
    const trained_walk *walk = &state->walk;
    const uint32_t first = is_for_estimator ? 0 : walk->first_pass;
    const uint32_t end = is_for_estimator ? CODEC_PASSES : first + walk->pass_count;
    state->set = set;
    state->chance = chance;
    state->is_for_estimator = is_for_estimator;
    for (const walk_piece *piece = walk->pieces; piece < walk->pieces + walk->piece_count;
         piece++) {
        size_t position = piece->start;
        for (uint32_t pass = first; pass < end; pass++) {
            const pass_grid grid =
                passes_grid(&walk->context.bands, &walk->blocks[piece->block], pass);
            sample_pass(state, piece->block, pass, position);
            position += (size_t)grid.columns * grid.rows;
        }
    }
}

/* The encoder's rounds hold one, two or four passes, by the plane's size. */
static uint32_t draw_pass_count(uint64_t *random, uint32_t first_pass)
{
    const uint32_t most = first_pass == 0 ? 4 : (first_pass == 2 ? 2 : 1);
    return maths_min(most, 1U << random_below(random, 5) / 2);
}

void samples_collect(const codec_picture *picture, double bits_per_pixel, uint32_t wanted,
                     const network_weights *networks, uint64_t *random, sample_set *sets)
{
    subject *prepared = subject_new(picture, PROFILE_DEFAULT, bits_per_pixel == 0);
    codec_header header = prepared->outline;
    collector state = {.picture = prepared};
    trained_walk *walk = &state.walk;
    state.random = random;
    header.step_code = subject_step_code(prepared, bits_per_pixel);
    must(quantise_map(&prepared->input, &header) &&
             walk_open(walk, &prepared->codec, &header, networks, true),
         "out of", "memory");
    position_table positions;
    passes_count_positions(&header, positions);
    double total = 1;
    for (uint32_t plane = 1; plane <= header.planes; plane++) {
        total += (double)positions[plane][0];
    }
    while (walk->plane > 1 || walk->first_pass < CODEC_PASSES) {
        must(walk_predict(walk, draw_pass_count(random, walk->first_pass % CODEC_PASSES)), "out of",
             "memory");
        for (uint32_t piece = 0; piece < walk->piece_count; piece++) {
            (void)quantise_piece(walk, prepared->coefficients, &walk->pieces[piece]);
        }
        sample_round(&state, &sets[walk->first_pass], wanted / total, false);
        sample_round(&state, &sets[NETWORK_ESTIMATOR], DEGRADED_SHARE * wanted / total, true);
        walk_accept(walk);
    }
    if (!header.reversible) {
        sample_round(&state, &sets[NETWORK_ESTIMATOR], 0.5 * wanted / total, true);
    }
    walk_close(walk);
    codec_header_release(&header);
    subject_free(prepared);
}
