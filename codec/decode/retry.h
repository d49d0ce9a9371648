/* Further tries at a codeword that failed although its evidence claims to be more than enough.
 * The channel is then worse here than where it was measured: all along, or in one burst. */
#ifndef CODEC_DECODE_RETRY_H
#define CODEC_DECODE_RETRY_H

#include "codec/code/propagate.h"
#include "codec/decode/gather.h"
#include "codec/model/llr.h"

/* `problem` is the one that failed, on the ratios of `heard`, which this changes. False when memory
 * runs out. */
bool retry_codeword(const kernel_table *kernels, code_problem problem, heard_codeword *heard,
                    double entropy, code_solution *solution);

/* Further tries at a codeword whose priors may be to blame. An encoder without the model cannot
 * correct them for its picture, but it does say about how long the layer is: priors that expect
 * another length are too sure or too timid, and are changed until they expect that one.
 * Priors that are plain wrong about a picture are then learnt anew while iterating. */

typedef enum reweighing {
    REWEIGH_ONES,     /* makes unlikely ones likelier, or less so */
    REWEIGH_SURENESS, /* scales every ratio */
    REWEIGH_CAP       /* keeps every ratio within a bound */
} reweighing;

/* False, with nothing written, where the priors expect about this entropy as they are. */
bool reweigh_priors(const llr_tables *tables, const int16_t *priors, uint32_t count, reweighing how,
                    double entropy, int16_t *reweighed);

typedef struct doubted_codeword {
    bool is_sign;
    double entropy, information; /* by the header, and what arrived */
    /* For magnitudes: LLR_CERTAIN at each coefficient that is significant already. May be NULL. */
    const int16_t *sign_priors;
} doubted_codeword;

/* `problem` is the one that failed. False when memory runs out. */
bool reweigh_codeword(const kernel_table *kernels, const llr_tables *tables, code_problem problem,
                      const doubted_codeword *doubted, code_solution *solution);

#endif
