/* Soft values whose own bytes took bit errors: a flipped high bit makes a doubtful value look sure.
 * Each byte is replaced by the mean of the values that it may have been. */
#ifndef FORMAT_CONTAINER_DENOISE_H
#define FORMAT_CONTAINER_DENOISE_H

#include "format/container/piece.h"

/* Points the soft pieces at corrected copies in `store`. False when memory runs out. */
bool denoise_pieces(piece *pieces, size_t count, double bit_error_rate, buffer *store);

#endif
