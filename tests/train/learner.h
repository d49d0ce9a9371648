/* One network in floating point, learning by Adam. Sums are taken in a fixed order and nothing
 * comes from libm but square roots, so every machine learns the same weights. */
#ifndef TESTS_TRAIN_LEARNER_H
#define TESTS_TRAIN_LEARNER_H

#include "tests/train/samples.h"

typedef struct learner learner;

/* An estimator learns offsets by least squares; the others learn bits by their code length. */
learner *learner_new(bool is_estimator, uint64_t seed);
/* Returns the mean loss over the last tenth of the batches. */
double learner_train(learner *network, const sample_set *set, uint32_t batches);
void learner_export(const learner *network, network_weights *weights);

#endif
