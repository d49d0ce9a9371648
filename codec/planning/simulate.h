/* Sends one codeword of a draft through a channel and decodes it, all inside the encoder. The noise
 * follows from the codeword's number, so it is the same on every machine. */
#ifndef CODEC_PLANNING_SIMULATE_H
#define CODEC_PLANNING_SIMULATE_H

#include "codec/decode/multistage.h"
#include "codec/model/draft.h"

typedef struct simulation {
    codec_codeword codeword;
    codec_channel channel;
    uint32_t heard; /* how many of its channel bits, from the first; a multiple of LANES */
    uint32_t turn;  /* each has other noise */
    uint32_t most_iterations; /* 0 for as many as a decoder takes */
    /* Unless this is 0, further bits are erased until only so much information is left. */
    double most_information;
    /* Unless there are no packets, erasures come as so many of them, lost whole. */
    uint32_t packets, lost_packets;
} simulation;

/* Fills in the task's solution, which checks out only if it is right. `information` may be NULL,
 * and gets the bits that this noise let through. False when memory runs out. */
bool simulate_codeword(const codec_context *codec, const picture_draft *draft, simulation link,
                       codeword_task *task, double *information);
/* Gives the task its right solution, without decoding. */
void simulate_success(const picture_draft *draft, codeword_task *task);
/* Goes through a draft's layers as a decoder would. Of `plan`, only the context and the callbacks
 * are read. `rebuilds` asks for draft->coefficients. */
jscc_status simulate_draft(const codec_context *codec, picture_draft *draft, multistage_plan plan,
                           bool rebuilds);

/* The trial decode: every codeword is decoded as a decoder would decode it undamaged. One that
 * fails gets other interleavers, and then more channel bits, until it decodes. */

jscc_status trial_decode(const codec_context *codec, picture_draft *draft);

#endif
