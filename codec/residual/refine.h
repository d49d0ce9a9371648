/* Once all layers have decoded, their bits can be taken out of the cells. What is left is the
 * residual in noise. How it is estimated is no part of the format. */
#ifndef CODEC_RESIDUAL_REFINE_H
#define CODEC_RESIDUAL_REFINE_H

#include "codec/residual/cells.h"
#include "codec/runtime/context.h"

typedef struct refinement {
    cell_table cells; /* all that was heard */
    uint8_t *classes;
    float *coefficients; /* as the layers gave them, before any filter */
} refinement;

void refinement_release(refinement *job);

/* Improves the picture of a complete decode that kept its source, and raises its expected PSNR. */
jscc_status residual_refine(const codec_context *codec, const codec_header *header,
                            const refinement *job, codec_decoded *decoded);

#endif
