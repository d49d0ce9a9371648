/* The signs of a joint layer. Each codeword ends in those of its new coefficients, so that they
 * share its checks and its margin. Whose they are shows only once the codeword is decoded. So they
 * go as "the network's guess is wrong", the surest guesses first, and a ramp serves as their prior.
 */
#ifndef CODEC_PROFILES_DEFAULT_SIGNS_H
#define CODEC_PROFILES_DEFAULT_SIGNS_H

#include "codec/model/draft.h"
#include "codec/model/llr.h"
#include "codec/profiles/default/walk.h"

/* Appends the round's signs to the codewords of the draft's last layer. False without memory. */
bool signs_append(const trained_walk *walk, const llr_tables *tables, picture_draft *draft);
/* Moves the walk's priors apart, to where the layer's codewords have them, and puts those of the
 * signs between. The walk needs that much room. */
void signs_spread_priors(const trained_walk *walk, const codec_layer *layer);
/* Gives the walk the magnitudes and signs that the layer's codewords hold. */
void signs_take(const trained_walk *walk, const codec_layer *layer, const uint8_t *bits);

#endif
