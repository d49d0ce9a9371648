/* The networks' weights in the layout of spec/weights.txt, which spec/model.md explains. */
#ifndef TESTS_TRAIN_WEIGHTS_TEXT_H
#define TESTS_TRAIN_WEIGHTS_TEXT_H

#include "codec/kernels/network.h"

#include <stdio.h>

void weights_print(FILE *out, const network_weights *networks, uint32_t count);

#endif
