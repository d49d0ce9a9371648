#include "codec/planning/shape.h"

#include "codec/model/census.h"
#include "codec/planning/quality.h"
#include "codec/transform/wavelet.h"

#include <math.h>
#include <stdlib.h>

/* All coefficients move at once, so each goes only this part of its way. */
#define DAMPING 0.55F

/* A second round adds a fifth to the gain of the first, so only a small picture that has to fit a
 * budget waits for it. */
enum { SMALL_SAMPLES = 250000 };

uint32_t shape_rounds(const codec_header *outline, bool has_budget)
{
    return has_budget && picture_sample_count(&outline->format) <= SMALL_SAMPLES ? 2 : 1;
}

static bool add_projection(const draft_input *input, const codec_picture *picture, float weight)
{
    const uint64_t count = picture_sample_count(&picture->format);
    float *projection = wavelet_project(input->codec, input->outline, picture);
    for (size_t i = 0; projection != NULL && i < count; i++) {
        input->coefficients[i] += weight * projection[i];
    }
    free(projection);
    return projection != NULL;
}

/* A coefficient's best value, if no other changed, is its quantised one plus the part of the
 * picture's error that lies along its wavelet. */
jscc_status shape_input(draft_input *input, const codec_picture *original, picture_draft *draft,
                        double *mean_squared_error)
{
    const uint64_t count = picture_sample_count(&original->format);
    const float step = (float)codec_step(&draft->header);
    for (size_t i = 0; i < count; i++) {
        const float quantised = step * rintf(draft->coefficients[i] / step);
        input->coefficients[i] += DAMPING * (quantised - input->coefficients[i]);
    }
    codec_picture rebuilt;
    jscc_status status =
        quality_rebuild(input->codec, original, draft, &rebuilt, mean_squared_error);
    if (status == JSCC_OK &&
        !(add_projection(input, original, DAMPING) && add_projection(input, &rebuilt, -DAMPING))) {
        status = JSCC_ERROR_MEMORY;
    }
    free(rebuilt.samples);
    if (status == JSCC_OK) {
        census_free(input->census);
        input->census = census_take(input->codec, input->outline, input->coefficients);
        status = input->census != NULL ? JSCC_OK : JSCC_ERROR_MEMORY;
    }
    return status;
}
