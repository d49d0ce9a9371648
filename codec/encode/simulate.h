/* Sends one codeword of a draft through a channel and decodes it, all inside the encoder. The noise
 * follows from the codeword's number, so it is the same on every machine. */
#ifndef CODEC_ENCODE_SIMULATE_H
#define CODEC_ENCODE_SIMULATE_H

#include "codec/decode/multistage.h"
#include "codec/model/draft.h"

typedef struct simulation {
    codec_codeword codeword;
    codec_channel channel;
    uint32_t heard; /* how many of its channel bits, from the first; a multiple of LANES */
} simulation;

/* Fills in the task's solution, which checks out only if it is right. False when memory runs out.
 */
bool simulate_codeword(const codec_context *codec, const picture_draft *draft, simulation link,
                       codeword_task *task);

#endif
