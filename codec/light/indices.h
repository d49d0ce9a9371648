/* The stored coefficients once the step is chosen: from values to indices, and on to source bits.
 */
#ifndef CODEC_LIGHT_INDICES_H
#define CODEC_LIGHT_INDICES_H

#include "codec/light/state.h"

/* A row is its place, and then a run for its even columns and one for the odd. A run has two
 * numbers for each index, its value and the distance from the one before, and ends with a 0. */
enum { INDICES_ROW_BYTES = 3, INDICES_USUAL_BYTES = 2 };

/* Whether the last sweep's indices fit their room. */
bool indices_fit(const light_state *state);
/* Replaces the store by those indices, without the zeros. Sets the header's digest and the quality
 * that each layer brings. */
void indices_settle(light_state *state);
/* The packed source bits of one of the header's codewords. `starts` has room for a number for each
 * block, and `marks` for a bit for each of the codeword's positions. */
void indices_source(const light_state *state, uint32_t codeword, uint32_t *starts, uint8_t *marks,
                    uint8_t *source);

#endif
