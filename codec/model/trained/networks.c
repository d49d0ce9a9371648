#include "codec/model/trained/context.h"

const network_weights trained_networks[NETWORK_COUNT] = {{.output_biases = {512}},
                                                         {.output_biases = {512}},
                                                         {.output_biases = {512}},
                                                         {.output_biases = {512}}};
