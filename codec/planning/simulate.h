/* Sends one codeword of a draft through a channel and decodes it, all inside the encoder. The noise
 * follows from the codeword's number, so it is the same on every machine. */
#ifndef CODEC_PLANNING_SIMULATE_H
#define CODEC_PLANNING_SIMULATE_H

#include "codec/decode/multistage.h"
#include "codec/model/draft.h"

typedef struct simulation {
    codec_codeword codeword;
    codec_channel channel;
    uint32_t heard;  /* how many of its channel bits, from the first; a multiple of LANES */
    uint32_t turn;   /* each has other noise */
    bool is_typical; /* a channel that flips or erases bits strikes exactly its share of them */
} simulation;

/* Fills in the task's solution, which checks out only if it is right. False when memory runs out.
 */
bool simulate_codeword(const codec_context *codec, const picture_draft *draft, simulation link,
                       codeword_task *task);
/* Gives the task its right solution, without decoding. */
void simulate_success(const picture_draft *draft, codeword_task *task);
/* Goes through a draft's layers as a decoder would. Of `plan`, only the context and the callbacks
 * are read. `rebuilds` asks for draft->coefficients. */
jscc_status simulate_draft(const codec_context *codec, picture_draft *draft, multistage_plan plan,
                           bool rebuilds);

/* The trial decode: every codeword is decoded as a decoder would decode it after this channel. One
 * that fails gets other interleavers and more channel bits, until it decodes. */
jscc_status trial_decode(const codec_context *codec, picture_draft *draft, codec_channel channel,
                         bool rebuilds);

#endif
