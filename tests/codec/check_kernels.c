/* Compares every kernel of every instruction set that this processor has with plain C, bit for bit,
 * on random input, and times it. It needs libc alone, so that it can be cross-compiled. */
#include "codec/base/random.h"
#include "codec/code/windows.h"
#include "codec/profiles/default/context.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum {
    STAGES = 37,
    EDGES = 150,
    GROUPS = 61,
    ROW = 9 * LANES,
    STRIDE = 53,
    ROUNDS = 24,
    REPEATS = 8
};

/* Everything that any kernel reads or writes. */
typedef struct arena {
    int16_t beliefs[GROUPS * LANES];
    int32_t wholes[GROUPS * LANES];
    int16_t messages[EDGES * LANES];
    uint32_t first_edge[STAGES + 1], edges[EDGES];
    float inputs[STAGES * LANES], outputs[STAGES * LANES], extrinsics[STAGES * LANES];
    int32_t output_llrs[STAGES * LANES];
    float ends[4][CHAIN_STATES * LANES];
    uint16_t chain_ones[STAGES * CHAIN_CASES * LANES];
    uint16_t ones[GROUPS], doubts[GROUPS];
    uint64_t risk;
    int16_t contexts[6][11 * STRIDE];
    network_output output;
    float rows[4][2 * ROW];
    uint32_t count, choice;
} arena;

static float scratch[STAGES * CHAIN_STATES * LANES];

/* Mostly moderate values, with zeros and both extremes among them. */
static int32_t draw(uint64_t *random, int32_t usual, int32_t extreme)
{
    const uint32_t kind = random_below(random, 16);
    const int32_t size =
        kind == 0 ? extreme : (kind < 3 ? 0 : (int32_t)random_below(random, (uint32_t)usual + 1));
    return random_below(random, 2) ? size : -size;
}

#define FILL(array, value)                                                                         \
    for (size_t i = 0; i < sizeof(array) / sizeof *(array); i++) {                                 \
        (array)[i] = (value);                                                                      \
    }

static void fill(arena *data, uint64_t random)
{
    memset(data, 0, sizeof *data);
    data->count = 1 + random_below(&random, STAGES);
    data->choice = (uint32_t)random_next(&random);
    FILL(data->beliefs, (int16_t)draw(&random, 900, BELIEF_LIMIT))
    FILL(data->wholes, draw(&random, 900, 3 * LLR_CERTAIN))
    FILL(data->messages, (int16_t)draw(&random, 400, 21 * LLR_UNIT))
    FILL(data->edges, random_below(&random, GROUPS * LANES))
    FILL(data->first_edge,
         i == 0 ? 0 : data->first_edge[i - 1] + random_below(&random, EDGES / STAGES + 1))
    FILL(data->inputs, (float)draw(&random, 1000, 1000) / 1000)
    FILL(data->outputs, (float)draw(&random, 1000, 1000) / 1000)
    FILL(data->chain_ones, (uint16_t)(32768 + draw(&random, 32766, 32766)))
    for (size_t which = 0; which < 6; which++) {
        FILL(data->contexts[which], (int16_t)draw(&random, 9, NETWORK_CONTEXT_LIMIT))
    }
    for (size_t which = 0; which < 4; which++) {
        FILL(data->ends[which], (float)(1 + random_below(&random, 1000)) / 1000)
        FILL(data->rows[which], (float)draw(&random, 100000, 1 << 27) / 16)
    }
}

static window_ends ends_of(arena *data)
{
    return (window_ends){data->ends[0], data->ends[1], data->ends[2], data->ends[3], scratch};
}

static void run_soft_bits(const kernel_table *kernels, arena *data)
{
    kernels->soft_bits(data->messages, data->inputs, data->count);
}

static void run_check_nodes(const kernel_table *kernels, arena *data)
{
    const fold_window window = {data->count,   data->first_edge, data->edges,  data->messages,
                                data->beliefs, scratch,          data->inputs, data->outputs};
    kernels->fold(&window);
    kernels->unfold(&window);
}

static void run_trellises(const kernel_table *kernels, arena *data)
{
    const window_ends ends = ends_of(data);
    kernels->trellis[data->choice % TRELLIS_KINDS](
        &ends, &(trellis_window){data->count, data->inputs, data->outputs, data->extrinsics,
                                 data->choice % 2 != 0 ? data->output_llrs : NULL});
}

static void run_chain(const kernel_table *kernels, arena *data)
{
    const window_ends ends = ends_of(data);
    kernels->chain(&ends,
                   &(chain_window){data->count, data->chain_ones, data->messages, data->beliefs});
}

static void run_decide(const kernel_table *kernels, arena *data)
{
    data->risk = kernels->weigh_risk(data->beliefs, data->count);
    kernels->decide(data->beliefs, data->count, data->ones, data->doubts);
}

static void run_batch(const kernel_table *kernels, arena *data, size_t count)
{
    context_cursor at[6];
    for (size_t which = 0; which < 6; which++) {
        at[which] =
            (context_cursor){data->contexts[which] + 5 * STRIDE + 5 + data->count % 4, STRIDE};
    }
    const network_view view = {at[0], at[1], {at[2], at[3]}, {at[4], at[5]}, data->choice % 2};
    network_site site = {.weights = &trained_networks[data->count % NETWORK_COUNT],
                         .orientation = data->choice / 2 % 4,
                         .parity = data->choice / 8 % 4};
    uint8_t classes[SITE_CLASSES];
    FILL(classes, (uint8_t)(data->edges[i] % NETWORK_CLASSES))
    network_site_open(kernels, &site, classes, SITE_CLASSES);
    network_input input;
    memset(&input, 0x55, sizeof input);
    kernels->extract_features(&view, count, &input);
    kernels->predict(&site, &input, count, &data->output);
}

static void run_network(const kernel_table *kernels, arena *data)
{
    run_batch(kernels, data, NETWORK_BATCH);
}

/* With a few values left, each width of vector skips other parts of the input. */
static void run_sparse_network(const kernel_table *kernels, arena *data)
{
    for (size_t which = 0; which < 6; which++) {
        FILL(data->contexts[which],
             (data->edges[(i + which) % EDGES] + i) % 47 == 0 && (data->choice >> (8 + which) & 1)
                 ? data->contexts[which][i]
                 : 0)
    }
    run_batch(kernels, data, NETWORK_BATCH);
}

/* What the lanes past the count hold depends on the width of a vector. */
static void run_short_network(const kernel_table *kernels, arena *data)
{
    const size_t count = 1 + data->count % NETWORK_BATCH;
    run_batch(kernels, data, count);
    for (size_t lane = count; lane < NETWORK_BATCH; lane++) {
        data->output.even[lane] = data->output.odd[lane] = 0;
    }
}

static void run_filter(const kernel_table *kernels, arena *data)
{
    enum { CHANNELS = 2 * CONVOLUTION_RUN, TAPS = 5, PAIRS = 2 * CONVOLUTION_BATCH };
    const int16_t *taps[TAPS];
    FILL(taps, data->contexts[i] + data->count)
    const bool is_gate = data->choice % 2;
    const convolution row = {.taps = taps,
                             .tap_count = TAPS,
                             .weights = data->messages,
                             .biases = data->wholes,
                             .shift = 7,
                             .low = data->choice / 2 % 2 ? 0 : -256,
                             .high = is_gate ? 256 : CONVOLUTION_LIMIT,
                             .gated = is_gate ? data->messages + 100 : NULL,
                             .skipped = data->messages + 500,
                             .to = data->contexts[5],
                             .channels = CHANNELS,
                             .count = CONVOLUTION_BATCH,
                             .stride = PAIRS};
    kernels->convolve(&row);
    kernels->take_magnitudes(row.to, row.to + CHANNELS / 2 * PAIRS, CHANNELS / 4 * PAIRS);
}

static void run_wavelet(const kernel_table *kernels, arena *data)
{
    const size_t count = 3 * (size_t)data->count;
    kernels->split(data->rows[0], data->rows[1], data->rows[2], count);
    kernels->lift(data->rows[2], data->rows[1], data->rows[1] + 1, -1.586F, count);
    kernels->lift_whole(data->rows[1], data->rows[2], data->rows[2] + 1,
                        (const float[]){-1, 0.25F, 2}, count);
    kernels->scale(data->rows[2], 1.1496F, count);
    kernels->merge(data->rows[3], data->rows[1], data->rows[2], count);
}

static void run_colour(const kernel_table *kernels, arena *data)
{
    const float *const in[3] = {data->rows[0], data->rows[1] + 1, data->rows[2] + 3};
    const row_mix mix = {{0.58F, -0.71F, 0.41F}, 127.5F, data->choice % 2, -3000, 4095};
    kernels->mix(data->rows[3], in, &mix, 3 * (size_t)data->count);
}

static void run_planes(const kernel_table *kernels, arena *data)
{
    const size_t count = 3 * (size_t)data->count;
    const prior_row priors = {data->contexts[0], &data->output, data->messages,
                              data->messages + LANES};
    FILL(data->output.even, data->wholes[i] % NETWORK_OUTPUT_LIMIT)
    FILL(data->output.odd, data->wholes[count + i] % NETWORK_OUTPUT_LIMIT)
    kernels->priors(&priors);
    uint8_t bits[2][ROW];
    FILL(bits[0], data->edges[i] % 2)
    FILL(bits[1], data->edges[i] / 2 % 2)
    const prior_correction terms[2] = {{2 * LLR_UNIT, -8, 56}, {0, 14, 0}};
    kernels->correct_magnitudes(data->contexts[1], data->messages + LANES, terms, count);
    kernels->correct_signs(data->messages + LANES, bits[0], &terms[1], count);
    kernels->take_bits(
        &(bit_row){bits[0], bits[1], data->contexts[2], data->wholes, data->choice % 2, 1 << 9});
}

typedef void (*kernel_runner)(const kernel_table *kernels, arena *data);

static double seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

/* Leaves the result of the last run in `data`. */
static double time_runs(kernel_runner run, const kernel_table *kernels, const arena *start,
                        arena *data)
{
    memcpy(data, start, sizeof *data);
    const double before = seconds();
    for (int repeat = 0; repeat < REPEATS; repeat++) {
        run(kernels, data);
    }
    return seconds() - before;
}

static bool differ(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(arena)) != 0;
}

static bool check(const char *name, kernel_runner run, const kernel_table *kernels)
{
    static arena start;
    static arena expected;
    static arena found;
    double plain_time = 0;
    double own_time = 0;
    for (uint32_t round = 0; round < ROUNDS; round++) {
        fill(&start, round);
        plain_time += time_runs(run, &kernels_plain, &start, &expected);
        own_time += time_runs(run, kernels, &start, &found);
        if (!differ(&expected, &start) || differ(&expected, &found)) {
            printf("FAILED %s on %s: round %u, count %u, choice %u\n", name, kernels->name, round,
                   start.count, start.choice);
            return false;
        }
    }
    printf("ok %-12s %-7s %5.1f times plain C\n", name, kernels->name, plain_time / own_time);
    return true;
}

int main(void)
{
    static const struct {
        const char *name;
        kernel_runner run;
    } cases[] = {{"soft bits", run_soft_bits},
                 {"check nodes", run_check_nodes},
                 {"trellises", run_trellises},
                 {"chain", run_chain},
                 {"decisions", run_decide},
                 {"network", run_network},
                 {"sparse network", run_sparse_network},
                 {"short network", run_short_network},
                 {"priors", run_planes},
                 {"filter", run_filter},
                 {"wavelet", run_wavelet},
                 {"colour", run_colour}};
    enum { SKIPPED = 77 };
    bool passed = true;
    for (uint32_t set = 1; kernels_available(set) != NULL; set++) {
        for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
            passed &= check(cases[i].name, cases[i].run, kernels_available(set));
        }
    }
    return kernels_available(1) == NULL ? SKIPPED : !passed;
}
