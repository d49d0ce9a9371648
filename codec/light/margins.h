/* The light encoder's choice of codes and lengths. It follows codec/model/margin.h, and allows for
 * code lengths that are only estimates and for having no trial decode. */
#ifndef CODEC_LIGHT_MARGINS_H
#define CODEC_LIGHT_MARGINS_H

#include "codec/code/graph.h"
#include "codec/light/state.h"
#include "codec/profiles/default/designs.h"

/* Fills in the header's layers and codewords from a sweep's tallies. Gives their length with the
 * header's own, or UINT32_MAX if they do not fit the memory. */
uint32_t margins_plan(light_state *state);
/* Lengthens a plan that fits to use up the budget, and packs the header. Gives the packed size. */
uint32_t margins_spend(light_state *state, uint8_t *packed);
/* Sets how much memory generating a codeword may take, if so many coefficients can be sent. */
void margins_size_scratch(light_state *state, uint32_t coefficients);

static inline code_graph margins_graph(const light_state *state, const codec_codeword *codeword)
{
    return code_graph_in(&state->header, (code_family){.trellis = TRAINED_TRELLIS}, codeword);
}

#endif
