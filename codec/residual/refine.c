#include "codec/residual/refine.h"

#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/residual/classes.h"
#include "codec/residual/symbols.h"
#include "codec/transform/subbands.h"
#include "codec/transform/wavelet.h"

#include <math.h>
#include <stdlib.h>

/* The symbols' power is known to about this share, and a mean of n squared cells to about
 * SQUARE_SPREAD / sqrt(n) of their power at worst. */
#define POWER_TOLERANCE 0.1
#define SQUARE_SPREAD 6
/* Of a class's variance: the least that is left after the filter, or in a quiet neighbourhood. */
#define LEAST_SHARE 0.1F
/* The class's own variance counts as much as this many sure neighbours. */
#define CLASS_WEIGHT 1.0F
/* A coefficient has this much less say in its own variance than a neighbour in its place would. */
#define OWN_DISCOUNT 0.6F
/* Alpha's largest error is taken to fall by this much less than its usual one. */
#define SNAP_CAUTION 1.5

enum { NEIGHBOUR_REACH = 3 };

/* What was heard of a coefficient's error. */
typedef struct observation {
    float sum; /* of the values heard, each times its precision */
    float precision;
} observation;

typedef struct estimator {
    const codec_header *header;
    const refinement *job;
    symbol_map map;
    float *estimates; /* they start as the coefficients of the picture so far */
    observation *observations;
    float variances[RESIDUAL_MAX_CLASSES]; /* of the errors of those */
} estimator;

void refinement_release(refinement *job)
{
    cell_table_release(&job->cells);
    free(job->classes);
    free(job->coefficients);
}

/* The filter and the rounding to samples have found a part of the residual already. */
static void find_variances(estimator *state)
{
    const refinement *job = state->job;
    double sizes[RESIDUAL_MAX_CLASSES] = {0};
    double found[RESIDUAL_MAX_CLASSES] = {0};
    for (size_t i = 0; i < picture_sample_count(&state->header->format); i++) {
        const double change = state->estimates[i] - job->coefficients[i];
        sizes[job->classes[i]]++;
        found[job->classes[i]] += change * change;
    }
    for (uint32_t number = 0; number < header_residual_classes(state->header); number++) {
        const double whole = residual_variance(state->header, number);
        state->variances[number] =
            (float)fmax(whole - found[number] / fmax(sizes[number], 1), LEAST_SHARE * whole);
    }
}

/* A codeword's cells, and the bits in them. */
typedef struct known_cells {
    const cell *cells;
    const uint8_t *bits;
    uint32_t count;
    float amplitude;
} known_cells;

static float symbol_in(const known_cells *word, uint32_t index)
{
    return word->cells[index].value +
           (bits_get(word->bits, index) != 0 ? -word->amplitude : word->amplitude);
}

/* Symbols with clearly more power than was sent have noise that their precisions do not admit to,
 * as in a damaged file. Gives its variance. */
static float hidden_noise(const known_cells *word, float sent_power)
{
    double weights = 0;
    double excess = 0;
    for (uint32_t i = 0; i < word->count; i++) {
        if (word->cells[i].precision > 0) {
            const double expected = sent_power + 1 / word->cells[i].precision;
            const double symbol = symbol_in(word, i);
            weights += 1 / (expected * expected);
            excess += (symbol * symbol - expected) / (expected * expected);
        }
    }
    const double chance = POWER_TOLERANCE * sent_power * weights + SQUARE_SPREAD * sqrt(weights);
    return excess > chance ? (float)(excess / weights) : 0;
}

/* A top-up carries its codeword's symbols again. */
static void observe_codeword(const estimator *state, const known_cells *word, uint32_t first_symbol,
                             uint32_t planned)
{
    const float noise = hidden_noise(word, cells_residual_power(state->header));
    for (uint32_t i = 0; i < word->count; i++) {
        const uint32_t symbol = first_symbol + i % planned;
        const uint32_t index = state->map.coefficients[symbol];
        const float gain = symbol_gain(&state->map, symbol);
        const float expected = gain * (state->estimates[index] - state->job->coefficients[index]);
        const float precision = word->cells[i].precision / (1 + noise * word->cells[i].precision);
        state->observations[index].sum += precision * gain * (symbol_in(word, i) - expected);
        state->observations[index].precision += precision * gain * gain;
    }
}

static bool observe(const estimator *state, const codec_words *source)
{
    const cell_table *table = &state->job->cells;
    uint32_t first_symbol = 0;
    for (uint32_t word = 0; word < table->words && state->map.count > 0; word++) {
        const uint32_t count = cell_table_length(table, word);
        uint8_t *bits = codec_alloc(bits_bytes(count), 1);
        const bool has_bits = bits != NULL && codec_parity(state->header, source, word, 0, count,
                                                           bits, NULL) == JSCC_OK;
        if (has_bits) {
            const known_cells known = {table->cells + table->starts[word], bits, count,
                                       cells_bit_amplitude(state->header)};
            observe_codeword(state, &known, first_symbol, state->map.lengths[word]);
        }
        free(bits);
        if (!has_bits) {
            return false;
        }
        first_symbol += state->map.lengths[word];
    }
    return true;
}

/* What an observation says of the variance nearby, over that of its class. Detail that the
 * quantiser dropped comes in patches, so this is worth about half a decibel. */
typedef struct vote {
    float sum; /* of the ratios, each times its weight */
    float weight;
} vote;

static vote vote_of(const estimator *state, size_t index)
{
    /* The error of an index that is not 0 is even, whatever lies around it. */
    const uint8_t class_number = state->job->classes[index];
    if (class_number == 0) {
        return (vote){0, 0};
    }
    const observation heard = state->observations[index];
    const float variance = state->variances[class_number];
    const float damping = 1 / (1 + heard.precision * variance);
    const float sureness = 1 - damping;
    return (vote){(heard.sum * heard.sum - heard.precision) * variance * damping * damping,
                  sureness * sureness};
}

/* The votes around number `at` of a row or column, with weights that fall to either side. */
static vote votes_around(const vote *line, size_t stride, uint32_t at, uint32_t length)
{
    vote total = {0, 0};
    const uint32_t end = maths_min(at + NEIGHBOUR_REACH + 1, length);
    for (uint32_t i = at - maths_min(at, NEIGHBOUR_REACH); i < end; i++) {
        const float weight = 1 - (float)(i > at ? i - at : at - i) / (NEIGHBOUR_REACH + 1);
        total.sum += weight * line[i * stride].sum;
        total.weight += weight * line[i * stride].weight;
    }
    return total;
}

static void correct(const estimator *state, size_t index, vote around, vote own)
{
    const uint8_t class_number = state->job->classes[index];
    const float ratio = (CLASS_WEIGHT + around.sum - OWN_DISCOUNT * own.sum) /
                        (CLASS_WEIGHT + around.weight - OWN_DISCOUNT * own.weight);
    const float variance =
        state->variances[class_number] * (class_number != 0 ? fmaxf(ratio, LEAST_SHARE) : 1);
    const observation heard = state->observations[index];
    state->estimates[index] += heard.sum * variance / (1 + heard.precision * variance);
}

/* `votes` has room for twice the subband. */
static void correct_subband(const estimator *state, size_t start, const subband *band, vote *votes)
{
    const size_t width = band->width;
    const size_t size = width * band->height;
    vote *row_totals = votes + size;
    for (size_t i = 0; i < size; i++) {
        votes[i] = vote_of(state, start + i);
    }
    for (size_t row = 0; row < size; row += width) {
        for (uint32_t x = 0; x < width; x++) {
            row_totals[row + x] = votes_around(votes + row, 1, x, band->width);
        }
    }
    for (uint32_t y = 0; y < band->height; y++) {
        for (size_t x = 0, i = y * width; x < width; x++, i++) {
            correct(state, start + i, votes_around(row_totals + x, width, y, band->height),
                    votes[i]);
        }
    }
}

static bool correct_all(const estimator *state)
{
    const codec_format *format = &state->header->format;
    const subbands bands = subbands_of(state->header);
    const uint64_t largest =
        (uint64_t)subbands_low_side(format->width, 1) * subbands_low_side(format->height, 1);
    vote *votes = codec_alloc(2 * largest, sizeof *votes);
    for (uint32_t component = 0; votes != NULL && component < format->components; component++) {
        for (uint32_t band = 0; band < bands.count; band++) {
            correct_subband(state, subbands_start(&bands, component, band), &bands.band[band],
                            votes);
        }
    }
    free(votes);
    return votes != NULL;
}

/* The share of the squared error that is expected to remain, from this coefficient on. */
static double remaining_error(const estimator *state, size_t first)
{
    double before = 0;
    double after = 0;
    for (size_t i = first; i < picture_sample_count(&state->header->format); i++) {
        const float variance = state->variances[state->job->classes[i]];
        before += variance;
        after += variance / (1 + state->observations[i].precision * variance);
    }
    return after / before;
}

/* The first coefficient of alpha, or the end of all. */
static size_t alpha_start(const codec_format *format)
{
    return (size_t)format->width * format->height * (format->components - format->has_alpha);
}

static jscc_status write_picture(const codec_context *codec, const estimator *state,
                                 codec_decoded *decoded)
{
    codec_header header = *state->header;
    if (header.format.has_alpha) {
        /* The snap was made for the layers' errors, and would now spoil more than it mends. */
        const double needed =
            SNAP_CAUTION * sqrt(remaining_error(state, alpha_start(&header.format)));
        header.alpha_snap = (uint32_t)ceil(header.alpha_snap * fmin(needed, 1));
    }
    const double gain = -MATHS_DB_PER_OCTAVE * maths_log2(remaining_error(state, 0));
    decoded->expected_psnr += floor(gain * CODEC_PSNR_UNIT) / CODEC_PSNR_UNIT;
    memcpy(state->job->coefficients, state->estimates,
           (size_t)picture_sample_count(&header.format) * sizeof(float));
    return wavelet_synthesise(codec, &header, state->job->coefficients, 0, &decoded->picture);
}

jscc_status residual_refine(const codec_context *codec, const codec_header *header,
                            const refinement *job, codec_decoded *decoded)
{
    const uint64_t count = picture_sample_count(&header->format);
    estimator state = {.header = header,
                       .job = job,
                       .estimates = wavelet_analyse(codec, header, &decoded->picture),
                       .observations = codec_alloc(count, sizeof *state.observations)};
    jscc_status status = JSCC_ERROR_MEMORY;
    if (state.estimates != NULL && state.observations != NULL &&
        symbol_map_open(&state.map, header, job->classes)) {
        /* Snapping is no estimate, and no filter has seen alpha. */
        const size_t alpha = alpha_start(&header->format);
        memcpy(state.estimates + alpha, job->coefficients + alpha,
               ((size_t)count - alpha) * sizeof(float));
        find_variances(&state);
        status = observe(&state, &decoded->source) && correct_all(&state) ? JSCC_OK : status;
    }
    if (status == JSCC_OK) {
        status = write_picture(codec, &state, decoded);
    }
    symbol_map_release(&state.map);
    free(state.estimates);
    free(state.observations);
    return status;
}
