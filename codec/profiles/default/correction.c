#include "codec/profiles/default/correction.h"

enum { CHUNK = 1 << 17 };

typedef struct correction_job {
    const trained_walk *walk;
    const codec_layer *layer;
} correction_job;

static void correct_chunk(void *context, uint32_t index, uint32_t worker)
{
    (void)worker;
    const correction_job *job = context;
    const trained_walk *walk = job->walk;
    const codec_layer *layer = job->layer;
    const size_t start = (size_t)index * CHUNK;
    const size_t count = walk->length - start < CHUNK ? walk->length - start : CHUNK;
    if (layer->kind == LAYER_SIGN) {
        const prior_correction terms = correction_of_balanced(layer->gain);
        walk->codec->kernels->correct_signs(walk->sign_priors + start, walk->magnitude_bits + start,
                                            &terms, count);
    } else {
        const prior_correction terms[2] = {correction_of_significance(layer->gain, layer->bias),
                                           correction_of_balanced(layer->refinement_gain)};
        walk->codec->kernels->correct_magnitudes(walk->magnitude_priors + start,
                                                 walk->sign_priors + start, terms, count);
    }
}

void correction_apply_layer(const trained_walk *walk, const codec_layer *layer)
{
    correction_job job = {walk, layer};
    pool_run(walk->codec->pool, (uint32_t)((walk->length + CHUNK - 1) / CHUNK), correct_chunk,
             &job);
}
