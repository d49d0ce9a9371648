#include "tests/train/learner.h"

#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/model/llr.h"
#include "tests/support/must.h"

#include <math.h>
#include <string.h>

enum { BATCH = 512, PADDED_OUTPUTS = 8, LOOK_AHEAD = 8 };

#define VALUE_UNIT ((float)(1 << NETWORK_VALUE_BITS))
#define WEIGHT_LIMIT 7.99F
#define PEAK_RATE 0.006

/* Matrices are held by input, so that every loop adds a multiple of one row to another. */
typedef struct parameters {
    float near_taps[4][NETWORK_FILTERS][NETWORK_NEAR_TAPS + 2];
    float parent_taps[4][4][NETWORK_FILTERS][NETWORK_PARENT_TAPS + 6];
    float class_biases[NETWORK_CLASSES][NETWORK_FIRST];
    float first[NETWORK_FEATURES][NETWORK_FIRST];
    float second_biases[NETWORK_SECOND];
    float second[NETWORK_FIRST][NETWORK_SECOND];
    float output_biases[PADDED_OUTPUTS];
    float output[NETWORK_SECOND][PADDED_OUTPUTS];
} parameters;

enum { PARAMETER_COUNT = sizeof(parameters) / sizeof(float) };

typedef union parameter_array {
    parameters named;
    float all[PARAMETER_COUNT];
} parameter_array;

struct learner {
    parameter_array weights, gradient, momentum, energy;
    llr_tables tables;
    bool is_estimator;
    uint64_t random;
};

/* What one sample does to each unit, or the loss's derivative by each. */
typedef struct signals {
    float near[NETWORK_NEAR_TAPS + 2], parent[NETWORK_PARENT_TAPS + 6];
    float filters[NETWORK_FILTERS], guides[NETWORK_GUIDES];
    float features[NETWORK_FEATURES], first[NETWORK_FIRST], second[NETWORK_SECOND];
    float outputs[PADDED_OUTPUTS];
} signals;

/* Eight floats in one register where there is one; every row is a multiple of eight long. */
typedef float octet __attribute__((vector_size(32), aligned(4), may_alias));

#define ROW_FUNCTION static inline __attribute__((always_inline))

ROW_FUNCTION void add_scaled(float *to, const float *from, float factor, size_t count)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i += 8) {
        *(octet *)(to + i) += factor * *(const octet *)(from + i);
    }
}

ROW_FUNCTION float dot(const float *a, const float *b, size_t count)
{
    octet sum = {0};
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i += 8) {
        sum += *(const octet *)(a + i) * *(const octet *)(b + i);
    }
    return ((sum[0] + sum[4]) + (sum[1] + sum[5])) + ((sum[2] + sum[6]) + (sum[3] + sum[7]));
}

ROW_FUNCTION void dense(float *out, const float *matrix, const float *in, size_t inputs,
                        size_t outputs)
{
    float sums[NETWORK_FIRST];
    memcpy(sums, out, outputs * sizeof(float));
    for (size_t input = 0; input < inputs; input++) {
        add_scaled(sums, matrix + input * outputs, in[input], outputs);
    }
    memcpy(out, sums, outputs * sizeof(float));
}

ROW_FUNCTION void rectify(float *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        values[i] = 0.5F * (values[i] + fabsf(values[i]));
    }
}

/* The kernels' piecewise linear logarithm, of a filter's output in context units. */
static float squash(float size)
{
    const float argument =
        1 + size * (VALUE_UNIT / (1 << NETWORK_FILTER_SHIFT) / NETWORK_FILTER_KNEE);
    int32_t bits;
    memcpy(&bits, &argument, sizeof bits);
    return (float)(bits - 0x3F800000) * 0x1p-17F / VALUE_UNIT;
}

static float squash_slope(float size)
{
    const float knee = NETWORK_FILTER_KNEE * (1 << NETWORK_FILTER_SHIFT) / VALUE_UNIT;
    return 64 / VALUE_UNIT / (float)MATHS_LN2 / (knee + size);
}

ROW_FUNCTION void forward(const parameters *weights, const sample *example, signals *at)
{
    *at = (signals){0};
    for (size_t tap = 0; tap < NETWORK_NEAR_TAPS; tap++) {
        at->near[tap] = example->taps[tap];
    }
    for (size_t tap = 0; tap < NETWORK_PARENT_TAPS; tap++) {
        at->parent[tap] = example->taps[NETWORK_NEAR_TAPS + tap];
    }
    for (size_t i = 0; i < NETWORK_EXTRACTED; i++) {
        at->features[i] = (float)example->features[i] * (1 / VALUE_UNIT);
    }
    for (size_t i = 0; i < NETWORK_FILTERS; i++) {
        at->filters[i] =
            dot(weights->near_taps[example->orientation][i], at->near, NETWORK_NEAR_TAPS + 2) +
            dot(weights->parent_taps[example->orientation][example->parity][i], at->parent,
                NETWORK_PARENT_TAPS + 6);
        at->features[NETWORK_EXTRACTED + i] = squash(fabsf(at->filters[i]));
        at->guides[i] = copysignf(at->features[NETWORK_EXTRACTED + i], at->filters[i]);
    }
    for (size_t i = 0; i < 2; i++) {
        at->guides[NETWORK_FILTERS + i] = (float)example->component_guides[i] * (1 / VALUE_UNIT);
    }
    for (size_t i = 0; i < SITE_CLASSES; i++) {
        add_scaled(at->first, weights->class_biases[example->classes[i]], 1, NETWORK_FIRST);
    }
    dense(at->first, (const float *)weights->first, at->features, NETWORK_FEATURES, NETWORK_FIRST);
    rectify(at->first, NETWORK_FIRST);
    memcpy(at->second, weights->second_biases, sizeof at->second);
    dense(at->second, (const float *)weights->second, at->first, NETWORK_FIRST, NETWORK_SECOND);
    rectify(at->second, NETWORK_SECOND);
    memcpy(at->outputs, weights->output_biases, sizeof at->outputs);
    dense(at->outputs, (const float *)weights->output, at->second, NETWORK_SECOND, PADDED_OUTPUTS);
}

static float bit_loss(const learner *network, float ratio, uint32_t bit, float *slope)
{
    const float bounded = ratio < -20 ? -20 : (ratio > 20 ? 20 : ratio);
    const int32_t llr = (int32_t)(bounded * LLR_UNIT + LLR_TABLE_LIMIT + 0.5F) - LLR_TABLE_LIMIT;
    *slope = (float)bit - llr_one(&network->tables, llr);
    return llr_cost(&network->tables, llr, bit);
}

/* Gives the loss, and its derivatives by the even and the odd output. */
static float judge(const learner *network, const sample *example, float even, float odd,
                   float slopes[2])
{
    const float sign = example->sign;
    if (network->is_estimator) {
        const float error = sign * even + odd - example->offset;
        slopes[0] = 2 * error * sign;
        slopes[1] = 2 * error;
        return error * error;
    }
    float loss = bit_loss(network, even - sign * odd, example->bit, &slopes[0]);
    slopes[1] = -sign * slopes[0];
    if (example->sign == 0 && example->bit != 0) {
        loss += bit_loss(network, odd, example->is_negative, &slopes[1]);
    }
    return loss;
}

/* Takes a layer's derivatives back to its rectified inputs, and adds to its matrix's gradient. */
ROW_FUNCTION void dense_back(const float *matrix, float *gradient, const float *in,
                             float *in_slopes, const float *out_slopes, size_t inputs,
                             size_t outputs)
{
    for (size_t input = 0; input < inputs; input++) {
        add_scaled(gradient + input * outputs, out_slopes, in[input], outputs);
        in_slopes[input] =
            (float)(in[input] > 0) * dot(matrix + input * outputs, out_slopes, outputs);
    }
}

ROW_FUNCTION void backward(learner *network, const sample *example, const signals *at,
                           const float slopes[2])
{
    const parameters *weights = &network->weights.named;
    parameters *gradient = &network->gradient.named;
    float outputs[PADDED_OUTPUTS] = {slopes[0]};
    float second[NETWORK_SECOND];
    float first[NETWORK_FIRST];
    for (size_t i = 0; i < NETWORK_GUIDES; i++) {
        outputs[1 + i] = slopes[1] * at->guides[i];
    }
    add_scaled(gradient->output_biases, outputs, 1, PADDED_OUTPUTS);
    dense_back((const float *)weights->output, (float *)gradient->output, at->second, second,
               outputs, NETWORK_SECOND, PADDED_OUTPUTS);
    add_scaled(gradient->second_biases, second, 1, NETWORK_SECOND);
    dense_back((const float *)weights->second, (float *)gradient->second, at->first, first, second,
               NETWORK_FIRST, NETWORK_SECOND);
    for (size_t i = 0; i < SITE_CLASSES; i++) {
        add_scaled(gradient->class_biases[example->classes[i]], first, 1, NETWORK_FIRST);
    }
    for (size_t i = 0; i < NETWORK_FEATURES; i++) {
        add_scaled(gradient->first[i], first, at->features[i], NETWORK_FIRST);
    }
    for (size_t i = 0; i < NETWORK_FILTERS; i++) {
        const float by_size = dot(weights->first[NETWORK_EXTRACTED + i], first, NETWORK_FIRST);
        const float slope =
            (copysignf(1, at->filters[i]) * by_size + slopes[1] * at->outputs[1 + i]) *
            squash_slope(fabsf(at->filters[i]));
        add_scaled(gradient->near_taps[example->orientation][i], at->near, slope,
                   NETWORK_NEAR_TAPS + 2);
        add_scaled(gradient->parent_taps[example->orientation][example->parity][i], at->parent,
                   slope, NETWORK_PARENT_TAPS + 6);
    }
}

static float learn_sample(learner *network, const sample *example)
{
    signals at;
    float slopes[2];
    float odd = 0;
    forward(&network->weights.named, example, &at);
    for (size_t i = 0; i < NETWORK_GUIDES; i++) {
        odd += at.outputs[1 + i] * at.guides[i];
    }
    const float loss = judge(network, example, at.outputs[0], odd, slopes);
    slopes[0] *= example->weight;
    slopes[1] *= example->weight;
    backward(network, example, &at, slopes);
    return loss * example->weight;
}

static void take_step(learner *network, float rate)
{
    for (size_t i = 0; i < PARAMETER_COUNT; i++) {
        const float slope = network->gradient.all[i] + 1e-12F;
        float *momentum = &network->momentum.all[i];
        float *energy = &network->energy.all[i];
        *momentum += 0.1F * (slope - *momentum);
        *energy += 0.004F * (slope * slope - *energy);
        const float weight = network->weights.all[i] * (1 - 0.004F * rate) -
                             rate * *momentum / (sqrtf(*energy) + 1e-3F);
        network->weights.all[i] = weight < -WEIGHT_LIMIT
                                      ? -WEIGHT_LIMIT
                                      : (weight > WEIGHT_LIMIT ? WEIGHT_LIMIT : weight);
        network->gradient.all[i] = 0;
    }
}

double learner_train(learner *network, const sample_set *set, uint32_t batches)
{
    must(set->count > 0, "the pictures give no samples for", "a network");
    double loss = 0;
    double weight = 0;
    for (uint32_t batch = 0; batch < batches; batch++) {
        const sample *examples[BATCH + LOOK_AHEAD];
        for (size_t i = 0; i < BATCH + LOOK_AHEAD; i++) {
            examples[i] = &set->samples[random_below(&network->random, (uint32_t)set->count)];
        }
        const bool counts = batch >= batches - batches / 10 - 1;
        for (size_t i = 0; i < BATCH; i++) {
            for (size_t line = 0; line <= sizeof(sample); line += 64) {
                __builtin_prefetch((const char *)examples[i + LOOK_AHEAD] + line);
            }
            loss += counts * (double)learn_sample(network, examples[i]);
            weight += counts * (double)examples[i]->weight;
        }
        const double done = (batch + 0.5) / batches;
        take_step(network, (float)(PEAK_RATE * fmin(done * 30, 1 - done)));
    }
    return loss / weight;
}

static void randomise(learner *network, void *values, size_t bytes, float size)
{
    for (float *value = values; value < (float *)values + bytes / sizeof(float); value++) {
        *value = size * ((float)random_below(&network->random, 2001) / 1000 - 1);
    }
}

learner *learner_new(bool is_estimator, uint64_t seed)
{
    learner *network = must_allocate(1, sizeof *network);
    parameters *weights = &network->weights.named;
    network->is_estimator = is_estimator;
    network->random = seed;
    llr_tables_init(&network->tables);
    randomise(network, weights->near_taps, sizeof weights->near_taps, 0.1F);
    randomise(network, weights->first, sizeof weights->first, 0.5F);
    randomise(network, weights->class_biases, sizeof weights->class_biases, 0.05F);
    randomise(network, weights->second, sizeof weights->second, 0.35F);
    randomise(network, weights->output, sizeof weights->output, is_estimator ? 0.03F : 0.3F);
    for (size_t unit = 0; unit < NETWORK_SECOND; unit++) {
        weights->second_biases[unit] = 0.2F;
    }
    return network;
}

/* `from` advances by `stride` for each value. */
static void export_row(int16_t *to, const float *from, size_t stride, size_t count, int bits)
{
    for (size_t i = 0; i < count; i++) {
        to[i] = (int16_t)floorf(from[i * stride] * (float)(1 << bits) + 0.5F);
    }
}

void learner_export(const learner *network, network_weights *weights)
{
    const parameters *own = &network->weights.named;
    for (size_t i = 0; i < (size_t)16 * NETWORK_FILTERS; i++) {
        const size_t band = i / 4 / NETWORK_FILTERS;
        const size_t filter = i % NETWORK_FILTERS;
        const size_t parity = i / NETWORK_FILTERS % 4;
        export_row(weights->near_taps[band][filter], own->near_taps[band][filter], 1,
                   NETWORK_NEAR_TAPS, NETWORK_TAP_BITS);
        export_row(weights->parent_taps[band][parity][filter],
                   own->parent_taps[band][parity][filter], 1, NETWORK_PARENT_TAPS,
                   NETWORK_TAP_BITS);
    }
    for (size_t i = 0; i < NETWORK_CLASSES; i++) {
        export_row(weights->class_biases[i], own->class_biases[i], 1, NETWORK_FIRST,
                   NETWORK_VALUE_BITS);
    }
    for (size_t unit = 0; unit < NETWORK_FIRST; unit++) {
        export_row(weights->first[unit], (const float *)own->first + unit, NETWORK_FIRST,
                   NETWORK_FEATURES, NETWORK_WEIGHT_BITS);
    }
    for (size_t unit = 0; unit < NETWORK_SECOND; unit++) {
        export_row(weights->second[unit], (const float *)own->second + unit, NETWORK_SECOND,
                   NETWORK_FIRST, NETWORK_WEIGHT_BITS);
    }
    for (size_t unit = 0; unit < NETWORK_OUTPUTS; unit++) {
        export_row(weights->output[unit], (const float *)own->output + unit, PADDED_OUTPUTS,
                   NETWORK_SECOND, NETWORK_WEIGHT_BITS);
    }
    export_row(weights->second_biases, own->second_biases, 1, NETWORK_SECOND, NETWORK_VALUE_BITS);
    export_row(weights->output_biases, own->output_biases, 1, NETWORK_OUTPUTS, NETWORK_VALUE_BITS);
}
