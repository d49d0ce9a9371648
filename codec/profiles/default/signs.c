#include "codec/profiles/default/signs.h"

#include "codec/base/fixed.h"
#include "codec/base/maths.h"
#include "codec/base/memory.h"
#include "codec/base/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GRADE_WIDTH = 4, GRADES = 64, RAMP_STEPS = 64, GAIN_UNIT = 8 };

/* The positions of one codeword. */
typedef struct sign_run {
    const uint8_t *magnitudes;
    const int16_t *guesses; /* the signs' priors */
    uint32_t length;
    bool is_sorted;
    uint32_t next_rank[GRADES];
} sign_run;

static bool is_new(const sign_run *run, size_t position)
{
    return run->magnitudes[position] != 0 && run->guesses[position] != LLR_CERTAIN;
}

static uint32_t grade_of(const sign_run *run, size_t position)
{
    const uint32_t sureness = (uint32_t)abs(run->guesses[position]);
    return run->is_sorted ? maths_min(sureness / GRADE_WIDTH, GRADES - 1) : 0;
}

static uint8_t guess_of(const sign_run *run, size_t position)
{
    return run->is_sorted && run->guesses[position] < 0;
}

/* A counting sort. Gives the number of signs. */
static uint32_t rank_grades(sign_run *run)
{
    uint32_t counts[GRADES] = {0};
    for (size_t i = 0; i < run->length; i++) {
        if (is_new(run, i)) {
            counts[grade_of(run, i)]++;
        }
    }
    uint32_t total = 0;
    for (size_t grade = GRADES; grade-- > 0; total += counts[grade]) {
        run->next_rank[grade] = total;
    }
    return total;
}

/* The ramp falls with the logarithm of the rank, in so many equal steps. */
static int16_t ramp_prior(uint32_t gain, uint32_t step)
{
    const int32_t octaves = fixed_log2(RAMP_STEPS) - fixed_log2(step + 1);
    return (int16_t)fixed_multiply(octaves, (int32_t)(gain * LLR_UNIT / GAIN_UNIT));
}

static uint32_t step_of(uint32_t rank, uint32_t count)
{
    return rank * RAMP_STEPS / count;
}

static source_measure measure_ramp(const llr_tables *tables, uint32_t seen[RAMP_STEPS][2],
                                   uint32_t gain)
{
    source_measure sum = {0};
    for (uint32_t step = 0; step < RAMP_STEPS; step++) {
        const int32_t prior = ramp_prior(gain, step);
        const double one = llr_one(tables, prior);
        const double costs[2] = {llr_cost(tables, prior, 0), llr_cost(tables, prior, 1)};
        const uint32_t count = seen[step][0] + seen[step][1];
        sum.length += count;
        sum.entropy += seen[step][0] * costs[0] + seen[step][1] * costs[1];
        sum.expected += count * ((1 - one) * costs[0] + one * costs[1]);
        sum.variance += count * 4 * one * (1 - one);
    }
    return sum;
}

static bool append_to(picture_draft *draft, uint32_t index, const llr_tables *tables, sign_run run,
                      const uint8_t *signs)
{
    codec_codeword *codeword = &draft->header.codewords[index];
    codec_bits *source = &draft->sources[index];
    const uint32_t count = rank_grades(&run);
    uint8_t *bytes = codec_alloc(bits_bytes(run.length + count), 1);
    if (bytes == NULL) {
        return false;
    }
    memcpy(bytes, source->bytes, bits_bytes(run.length));
    free(source->bytes);
    *source = (codec_bits){run.length + count, bytes};
    uint32_t seen[RAMP_STEPS][2] = {0};
    for (size_t i = 0; count > 0 && i < run.length; i++) {
        if (is_new(&run, i)) {
            const uint32_t rank = run.next_rank[grade_of(&run, i)]++;
            const uint8_t is_wrong = signs[i] ^ guess_of(&run, i);
            bits_put(bytes, run.length + rank, is_wrong);
            seen[step_of(rank, count)][is_wrong]++;
        }
    }
    source_measure best = {.entropy = INFINITY};
    for (uint32_t gain = 1; gain <= CODEC_MAX_SIGN_GAIN; gain++) {
        const source_measure ramp = measure_ramp(tables, seen, gain);
        if (ramp.entropy < best.entropy) {
            best = ramp;
            codeword->sign_gain = (uint8_t)gain;
        }
    }
    codeword->sign_count = count;
    codeword->source_length = source->count;
    draft->measures[index] = measure_sum(draft->measures[index], best);
    draft->header.layers[draft->header.layer_count - 1].entropy_bits += (uint64_t)best.entropy;
    draft->header.digest =
        (uint32_t)random_hash(draft->header.digest, bytes, bits_bytes(source->count));
    return true;
}

bool signs_append(const trained_walk *walk, const llr_tables *tables, picture_draft *draft)
{
    const codec_header *header = &draft->header;
    size_t start = 0;
    for (uint32_t index = header->layers[header->layer_count - 1].first_codeword;
         index < header->codeword_count; index++) {
        const sign_run run = {walk->magnitude_bits + start, walk->sign_priors + start,
                              header->codewords[index].source_length, .is_sorted = true};
        if (!append_to(draft, index, tables, run, walk->sign_bits + start)) {
            return false;
        }
        start += run.length;
    }
    return true;
}

void signs_spread_priors(const trained_walk *walk, const codec_layer *layer)
{
    size_t from = walk->length;
    size_t to = (size_t)header_layer_length(walk->header, layer);
    for (uint32_t index = layer->codeword_count; index-- > 0;) {
        const codec_codeword *codeword = &walk->header->codewords[layer->first_codeword + index];
        int16_t ramp[RAMP_STEPS];
        for (uint32_t step = 0; step < RAMP_STEPS; step++) {
            ramp[step] = ramp_prior(codeword->sign_gain, step);
        }
        const size_t length = header_positions_in(codeword);
        from -= length;
        to -= codeword->source_length;
        memmove(walk->magnitude_priors + to, walk->magnitude_priors + from, length * sizeof *ramp);
        memmove(walk->sign_priors + to, walk->sign_priors + from, length * sizeof *ramp);
        for (uint32_t rank = 0; rank < codeword->sign_count; rank++) {
            walk->magnitude_priors[to + length + rank] = ramp[step_of(rank, codeword->sign_count)];
            walk->sign_priors[to + length + rank] = LLR_CERTAIN;
        }
    }
}

void signs_take(const trained_walk *walk, const codec_layer *layer, const uint8_t *bits)
{
    size_t from = 0;
    size_t to = 0;
    for (uint32_t index = 0; index < layer->codeword_count; index++) {
        const codec_codeword *codeword = &walk->header->codewords[layer->first_codeword + index];
        sign_run run = {bits + from, walk->sign_priors + from, header_positions_in(codeword),
                        .is_sorted = codeword->sign_gain != 0};
        memcpy(walk->magnitude_bits + to, run.magnitudes, run.length);
        memset(walk->sign_bits + to, 0, run.length);
        const bool has_all = rank_grades(&run) <= codeword->sign_count;
        for (size_t i = 0; has_all && i < run.length; i++) {
            if (is_new(&run, i)) {
                const uint32_t rank = run.next_rank[grade_of(&run, i)]++;
                walk->sign_bits[to + i] = bits[from + run.length + rank] ^ guess_of(&run, i);
            }
        }
        from += codeword->source_length;
        to += run.length;
    }
}
