/* The stored coefficients once the step is chosen: from values to indices, and on to source bits.
 */
#ifndef CODEC_LIGHT_INDICES_H
#define CODEC_LIGHT_INDICES_H

#include "codec/light/state.h"

/* Replaces the values by the last sweep's indices, and drops the zeros. Sets the header's digest
 * and the quality that each layer brings. */
void indices_settle(light_state *state);
/* The packed source bits of one of the header's codewords. `starts` has room for a number for each
 * block. */
void indices_source(const light_state *state, uint32_t codeword, uint32_t *starts, uint8_t *source);

#endif
