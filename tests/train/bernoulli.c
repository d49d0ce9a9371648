#include "tests/train/bernoulli.h"

#include "codec/base/bits.h"
#include "codec/base/maths.h"
#include "codec/base/random.h"
#include "codec/code/hosted.h"
#include "codec/code/propagate.h"
#include "tests/support/must.h"
#include "tests/support/uniform.h"

/* A pattern says which stages of a branch are sent, and repeats with this period. */
enum { PERIOD = 64, CANDIDATES = 6, SEARCH_LENGTH = 1 << 14, TEST_LENGTH = 1 << 16 };

/* Both an entropy and a capacity of 0.5 come from this probability. */
#define ONE_HALF 0.110028
#define WHOLE_RULE 0

typedef struct bernoulli_trial {
    uint32_t length;
    double one;       /* the source's probability */
    uint64_t pattern; /* WHOLE_RULE for the format's own order */
    uint32_t channel_bits;
    uint32_t iterations;
    uint64_t seed;
} bernoulli_trial;

static uint32_t happens(uint64_t *random, double probability)
{
    return uniform(random) < probability;
}

static int16_t llr_of(double one)
{
    return (int16_t)(LLR_UNIT * maths_log2((1 - one) / one));
}

static double entropy_of(double one)
{
    return -one * maths_log2(one) - (1 - one) * maths_log2(1 - one);
}

static double bit_error_rate(const bernoulli_trial *trial)
{
    const codec_codeword codeword = {.source_length = trial->length,
                                     .code = {.seed = trial->seed % 4}};
    const code_graph graph = code_graph_of((code_family){.trellis = TRELLIS_23_35}, &codeword);
    const uint32_t count = trial->pattern == WHOLE_RULE ? trial->channel_bits
                                                        : CODE_MAIN_BRANCHES * graph.stages * LANES;
    uint8_t *source = must_allocate(2 * bits_bytes(trial->length) + bits_bytes(count), 1);
    uint8_t *bits = source + 2 * bits_bytes(trial->length);
    int16_t *priors = must_allocate(2 * (size_t)trial->length + count, sizeof *priors);
    int16_t *channel = priors + 2 * (size_t)trial->length;
    const int16_t prior = llr_of(trial->one);
    const int16_t trust = llr_of(ONE_HALF);
    uint64_t random = random_mix(trial->seed);
    for (uint32_t i = 0; i < trial->length; i++) {
        priors[i] = prior;
        bits_put(source, i, happens(&random, trial->one));
    }
    must(code_generate(&graph, source, 0, count, bits), "out of", "memory");
    for (uint32_t i = 0; i < count; i++) {
        const uint64_t stage =
            (uint64_t)(i / LANES / CODE_MAIN_BRANCHES) * graph.puncture_stride % graph.stages;
        const int32_t sign = bits_get(bits, i) != happens(&random, ONE_HALF) ? -1 : 1;
        const bool is_sent =
            trial->pattern == WHOLE_RULE || (trial->pattern >> stage % PERIOD & 1) != 0;
        channel[i] = (int16_t)(is_sent * sign * trust);
    }
    const code_problem problem = {&graph, priors, NULL, channel, count, trial->iterations,
                                  NULL,   false};
    code_solution solution = {.source = source + bits_bytes(trial->length),
                              .posteriors = priors + trial->length};
    must(code_propagate(kernels_best(), &problem, &solution), "out of", "memory");
    uint32_t errors = 0;
    for (uint32_t i = 0; !solution.checks_out && i < trial->length; i++) {
        errors += (solution.posteriors[i] < 0) != bits_get(source, i);
    }
    free(source);
    free(priors);
    return (double)errors / trial->length;
}

void bernoulli_print_threshold(void)
{
    enum { LENGTH = 512 * 512, SEEDS = 2 };
    puts("\nBernoulli source, H = 0.5, K = 512 x 512, over a BSC with C = 0.5 (the limit is 1)\n"
         "efficiency  bit error rate");
    for (uint32_t percent = 100; percent >= 82; percent -= 2) {
        double sum = 0;
        for (uint64_t seed = 0; seed < SEEDS; seed++) {
            sum += bit_error_rate(&(bernoulli_trial){LENGTH, ONE_HALF, WHOLE_RULE,
                                                     LENGTH * 100 / percent / LANES * LANES,
                                                     PROPAGATE_MAX_ITERATIONS, seed});
        }
        printf("%10.2f  %.6f\n", percent / 100.0, sum / SEEDS);
    }
}

/* The source of which `sent` stages in each period carry `overhead` times the entropy. */
static double source_for(uint32_t sent, double overhead)
{
    const double entropy = 0.5 * CODE_MAIN_BRANCHES * sent / PERIOD / overhead;
    double low = 0;
    for (double high = 0.5; high - low > 1e-7;) {
        *(entropy_of((low + high) / 2) < entropy ? &low : &high) = (low + high) / 2;
    }
    return low;
}

/* Adds the best of a few random stages, judged just past the threshold of the rate that it makes.
 */
static uint64_t grow_pattern(uint64_t pattern, uint64_t *random)
{
    const uint32_t sent = (uint32_t)__builtin_popcountll(pattern) + 1;
    uint64_t best = 0;
    double least = 2;
    for (uint32_t candidate = 0; candidate < CANDIDATES;) {
        const uint64_t tried = pattern | UINT64_C(1) << random_below(random, PERIOD);
        if (tried != pattern) {
            const double errors = bit_error_rate(
                &(bernoulli_trial){SEARCH_LENGTH, source_for(sent, 1.15), tried, 0, 8, sent});
            best = errors < least ? tried : best;
            least = errors < least ? errors : least;
            candidate++;
        }
    }
    return best;
}

/* The least overhead at which under one in a hundred of the source's ones stays wrong. */
static double threshold_of(uint64_t pattern, uint32_t sent)
{
    enum { SEEDS = 3 };
    double sum = 0;
    for (uint64_t seed = 100; seed < 100 + SEEDS; seed++) {
        double high = 1.64;
        for (double low = 1; high - low > 0.015;) {
            const double one = source_for(sent, (low + high) / 2);
            const bernoulli_trial trial = {
                TEST_LENGTH, one, pattern, TEST_LENGTH / PERIOD * CODE_MAIN_BRANCHES * sent,
                50,          seed};
            *(bit_error_rate(&trial) < one / 100 ? &high : &low) = (low + high) / 2;
        }
        sum += high;
    }
    return sum / SEEDS;
}

void bernoulli_print_puncturing(void)
{
    puts("\nThreshold (N C / H) on Bernoulli sources over a BSC with C = 0.5\n"
         "stages sent of 64  greedy search  golden-ratio rule");
    uint64_t random = 1;
    uint64_t pattern = 0;
    for (uint32_t sent = 1; sent <= 48; sent++) {
        pattern = grow_pattern(pattern, &random);
        if (sent >= 16 && sent % 8 == 0) {
            printf("%16u  %13.3f  %17.3f\n", sent, threshold_of(pattern, sent),
                   threshold_of(WHOLE_RULE, sent));
        }
    }
}
