#include "tests/support/subject.h"

#include "codec/encode/outline.h"
#include "codec/header/header.h"
#include "codec/transform/wavelet.h"
#include "tests/support/must.h"

subject *subject_new(const codec_picture *picture, codec_profile profile, bool is_lossless)
{
    static const codec_runtime one_thread = {.threads = 1};
    const codec_plan plan = {.profile = profile,
                             .target = is_lossless ? TARGET_LOSSLESS : TARGET_STEP,
                             .target_value = 1,
                             .latest_version = CODEC_RESTORED_VERSION};
    subject *result = must_allocate(1, sizeof *result);
    double contrast;
    result->codec = codec_context_open(&one_thread, NULL);
    must(outline_header(&result->codec, picture, &plan, &result->outline, &contrast) == JSCC_OK,
         "cannot encode", "a picture");
    result->coefficients = wavelet_analyse(&result->codec, &result->outline, picture);
    must(result->coefficients != NULL, "out of", "memory");
    result->census = census_take(&result->codec, &result->outline, result->coefficients);
    must(result->census != NULL, "out of", "memory");
    result->input =
        (draft_input){&result->codec, &result->outline, result->coefficients, result->census};
    return result;
}

void subject_free(subject *picture)
{
    census_free(picture->census);
    free(picture->coefficients);
    free(picture);
}

uint32_t subject_step_code(const subject *picture, double bits_per_pixel)
{
    const codec_format *format = &picture->outline.format;
    return picture->outline.reversible
               ? STEP_CODE_OF_ONE
               : census_step_code(picture->census, bits_per_pixel * format->width * format->height);
}
