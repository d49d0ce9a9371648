/* Each plane's Markov chain, as the table of chances that belief propagation runs on. */
#ifndef CODEC_PROFILES_PAPER_CHAIN_H
#define CODEC_PROFILES_PAPER_CHAIN_H

#include "codec/profiles/paper/state.h"

/* The `fill_chain` of model_functions. */
void chain_fill(const source_model *base, size_t start, const code_graph *graph, uint16_t *ones);

#endif
