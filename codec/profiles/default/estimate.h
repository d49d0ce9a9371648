/* From the known bits to the best guess of each coefficient. A network moves each from the middle
 * of its interval to where its neighbours make it likely, which also fills in zeros. */
#ifndef CODEC_PROFILES_DEFAULT_ESTIMATE_H
#define CODEC_PROFILES_DEFAULT_ESTIMATE_H

#include "codec/profiles/default/walk.h"

/* The middle of the interval of a value whose lowest `unknown_planes` are not known, in steps. */
float estimate_middle(int32_t value, uint32_t unknown_planes);

/* Takes the walk's values over. `leanings` is NULL, or for each position of a round that failed,
 * how far its soft values move the coefficient, in bits of its plane. */
float *estimate_coefficients(trained_walk *walk, const float *leanings);

#endif
