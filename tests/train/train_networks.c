/* Trains the default profile's networks and prints spec/weights.txt.
 *
 *     train-networks BATCHES PICTURE...
 *
 * The quantiser's choices depend on the priors, so a short first round makes priors for the second.
 */
#include "codec/base/random.h"
#include "codec/base/system/threads.h"
#include "codec/transform/colour.h"
#include "tests/support/must.h"
#include "tests/support/pnm.h"
#include "tests/train/learner.h"
#include "tests/train/weights_text.h"

#include <string.h>

enum { SAMPLES_PER_VISIT = 14000, FIRST_ROUND_PART = 10 };

/* Bits for each pixel; 0 is lossless. */
static const double rates[] = {0.1, 0.22, 0.35, 0.5, 0.75, 1.1, 2.2, 0};
enum { RATE_COUNT = sizeof rates / sizeof *rates };

typedef struct training {
    learner *learners[NETWORK_COUNT];
    sample_set sets[NETWORK_COUNT];
    network_weights networks[NETWORK_COUNT];
    uint32_t batches;
} training;

/* One of the eight ways to turn and mirror a picture. */
static codec_picture turned(const codec_picture *picture, uint32_t way)
{
    const codec_format *from = &picture->format;
    codec_picture result = {*from, must_allocate(picture_sample_count(from), 1), 0};
    result.format.width = way & 4 ? from->height : from->width;
    result.format.height = way & 4 ? from->width : from->height;
    for (size_t pixel = 0; pixel < (size_t)from->width * from->height; pixel++) {
        const size_t x = way & 1 ? from->width - 1 - pixel % from->width : pixel % from->width;
        const size_t y = way & 2 ? from->height - 1 - pixel / from->width : pixel / from->width;
        const size_t place = way & 4 ? x * from->height + y : y * from->width + x;
        memcpy((uint8_t *)result.samples + place * from->components,
               (const uint8_t *)picture->samples + pixel * from->components, from->components);
    }
    return result;
}

static void collect(training *state, char **paths, uint32_t count, uint32_t every)
{
    uint64_t random = every;
    for (uint32_t network = 0; network < NETWORK_COUNT; network++) {
        state->sets[network].count = 0;
    }
    for (uint32_t index = 0; index < count; index++) {
        const codec_picture picture = pnm_read(paths[index]);
        for (uint32_t rate = index % every; rate < RATE_COUNT; rate += every) {
            const codec_picture view = turned(&picture, random_below(&random, 8));
            if (rates[rate] > 0 || index % 2 == 1) {
                samples_collect(&view, rates[rate], SAMPLES_PER_VISIT, state->networks, &random,
                                state->sets);
            }
            free(view.samples);
        }
        free(picture.samples);
    }
}

static void train_one(void *context, uint32_t network, uint32_t worker)
{
    (void)worker;
    training *state = context;
    const double loss =
        learner_train(state->learners[network], &state->sets[network], state->batches);
    learner_export(state->learners[network], &state->networks[network]);
    (void)fprintf(stderr, "network %u: %zu samples, loss %.5f\n", network,
                  state->sets[network].count, loss);
}

int main(int count, char **arguments)
{
    const uint32_t batches = count > 2 ? (uint32_t)strtoul(arguments[1], NULL, 10) : 0;
    must(batches >= FIRST_ROUND_PART, "usage:", "train-networks BATCHES PICTURE...");
    const uint32_t pictures = (uint32_t)count - 2;
    training *state = must_allocate(1, sizeof *state);
    thread_pool *pool = pool_new(0);
    for (uint32_t network = 0; network < NETWORK_COUNT; network++) {
        const size_t capacity = (size_t)3 * SAMPLES_PER_VISIT * RATE_COUNT * pictures;
        state->learners[network] = learner_new(network == NETWORK_ESTIMATOR, network);
        state->sets[network] = (sample_set){must_allocate(capacity, sizeof(sample)), 0, capacity};
        state->networks[network].output_biases[0] = 2 << NETWORK_VALUE_BITS;
    }
    for (int round = 0; round < 2; round++) {
        collect(state, arguments + 2, pictures, round == 0 ? 4 : 1);
        state->batches = round == 0 ? batches / FIRST_ROUND_PART : batches;
        pool_run(pool, NETWORK_COUNT, train_one, state);
    }
    weights_print(stdout, state->networks, NETWORK_COUNT);
    for (uint32_t network = 0; network < NETWORK_COUNT; network++) {
        free(state->learners[network]);
        free(state->sets[network].samples);
    }
    pool_free(pool);
    free(state);
    return EXIT_SUCCESS;
}
