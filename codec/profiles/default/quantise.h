/* The default profile's quantiser: a dead zone, and in the last plane whichever bit is worth its
 * cost under the priors. */
#ifndef CODEC_PROFILES_DEFAULT_QUANTISE_H
#define CODEC_PROFILES_DEFAULT_QUANTISE_H

#include "codec/model/draft.h"
#include "codec/profiles/default/walk.h"

/* Fills in the header's activity map and number of planes for its step. False without memory. */
bool quantise_map(const draft_input *input, codec_header *header);
/* Sets the bits of one piece of the walk's round, and returns the squared error that they remove.
 */
double quantise_piece(const trained_walk *walk, const float *coefficients, const walk_piece *piece);

#endif
