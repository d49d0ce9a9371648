/* Soft reconstruction: each index is its expectation under the bits' posteriors. */
#ifndef CODEC_PROFILES_PAPER_RECONSTRUCTION_H
#define CODEC_PROFILES_PAPER_RECONSTRUCTION_H

#include "codec/profiles/paper/state.h"

/* Takes one stripe of a layer into the model's coefficients. */
void reconstruction_add_run(const stripe_model *model, const stripe_run *run,
                            const layer_outcome *outcome);

#endif
